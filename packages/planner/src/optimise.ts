import { total } from "@sunshift/physics";
import type { Highs } from "./highs.ts";
import type { Horizon } from "./horizon.ts";
import { Pricer } from "./pricing/pricer.ts";
import { relax } from "./relax/relax.ts";
import { better, type Candidate, priced, type Search } from "./search/candidate.ts";
import { isSmall, solveExactly } from "./search/exact.ts";
import { gapOf, improve } from "./search/improve.ts";
import { restore } from "./search/restore.ts";
import { paced } from "./work/paced.ts";
import { mostLoadKw, repair, type Workload } from "./work/workload.ts";

export interface Optimised extends Candidate {
  workload: Workload;
  /** On money plus penalties. */
  bound: number;
}

/** Times one workload: relax, round and improve. */
export function optimise(highs: Highs, horizon: Horizon, workload: Workload): Optimised {
  const search: Search = { horizon, workload, pricer: new Pricer(highs, horizon, mostLoadKw(workload)) };
  try {
    const relaxation = relax(highs, horizon, workload);
    const isReplan = workload.previous.some((start) => !Number.isNaN(start));
    let best = improve(search, relaxation, isReplan ? unchanged(search) : undefined);

    if (best.dispatch.overloadKwh > 0) {
      // Shifts of one step cannot always untangle machines that must not run together.
      const starts = paced(horizon, workload, total(horizon.site.generators.map(({ maxKw }) => maxKw)));
      if (starts) best = better(search, best, improve(search, relaxation, priced(search, starts)));
    }
    if (isSmall(search) && gapOf(search, best, relaxation.bound) > 0) {
      best = better(search, best, solveExactly(highs, search) ?? best);
    }
    return { ...(isReplan ? restore(search, best) : best), workload, bound: relaxation.bound };
  } finally {
    search.pricer.dispose();
  }
}

/** The schedule being replaced, with late work pushed back and new work as early as it can go. */
function unchanged(search: Search): Candidate {
  const { previous } = search.workload;
  return priced(
    search,
    repair(search.workload, (operation) => previous[operation] || 0),
  );
}
