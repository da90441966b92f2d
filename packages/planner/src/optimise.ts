import { total } from "@sunshift/physics";
import type { Highs } from "./highs.ts";
import type { Horizon } from "./horizon.ts";
import { Pricer } from "./pricing/pricer.ts";
import { relax } from "./relax/relax.ts";
import { better, type Candidate, priced, type Search } from "./search/candidate.ts";
import { isSmall, solveExactly } from "./search/exact.ts";
import { gapOf, improve } from "./search/improve.ts";
import { restore } from "./search/restore.ts";
import { steady } from "./search/steady.ts";
import { paced } from "./work/paced.ts";
import { asBefore, mostLoadKw, type Workload } from "./work/workload.ts";

export interface Optimised extends Candidate {
  workload: Workload;
  /** On money plus penalties. */
  bound: number;
  powerValue: Float64Array;
}

/** Times one workload: relax, round and improve. */
export function optimise(highs: Highs, horizon: Horizon, workload: Workload): Optimised {
  const search: Search = { horizon, workload, pricer: new Pricer(highs, horizon, mostLoadKw(workload)) };
  try {
    const relaxation = relax(highs, horizon, workload);
    const isReplan = workload.previous.some((start) => !Number.isNaN(start));
    const unchanged = isReplan ? priced(search, asBefore(workload)) : undefined;
    let best = improve(search, relaxation, unchanged);

    if (best.dispatch.overloadKwh > 0) {
      // Shifts of one step cannot always untangle machines that must not run together.
      const starts = paced(horizon, workload, total(horizon.site.generators.map(({ maxKw }) => maxKw)));
      if (starts) best = better(search, best, improve(search, relaxation, priced(search, starts)));
    }
    if (isSmall(search) && gapOf(search, best, relaxation.bound) > 0) {
      best = better(search, best, solveExactly(highs, search) ?? best);
    }
    if (unchanged) best = horizon.aims.minSaving > 0 ? steady(search, unchanged, best) : restore(search, best);
    return { ...best, workload, bound: relaxation.bound, powerValue: relaxation.powerValue };
  } finally {
    search.pricer.dispose();
  }
}
