import type { Horizon } from "./horizon.ts";
import type { Optimised } from "./optimise.ts";
import { NEGLIGIBLE_KWH } from "./penalties.ts";
import { sampleReserve } from "./work/reserve.ts";
import { asBefore, pullForward, repair, type Workload } from "./work/workload.ts";

export interface Cautious extends Optimised {
  onTimeChance?: number;
}

/** Of the days that may be late: how many one operation may account for at first, and after each tightening. */
const FIRST_SHARE = 0.35;
const NEXT_SHARE = 0.7;

/** Optimises within the time reserve and the frozen starts, unless keeping to them would pass the import limit. */
export function withCaution(
  horizon: Horizon,
  workload: Workload,
  optimise: (workload: Workload) => Optimised,
): Cautious {
  const { onTimeChance, freezeSteps, minSaving } = horizon.aims;
  if (onTimeChance === 0 && freezeSteps === 0 && minSaving === 0) return optimise(workload);

  const within = (marked: Workload) => {
    const result = optimise(frozen(reserved(marked), freezeSteps));
    if (result.dispatch.overloadKwh <= NEGLIGIBLE_KWH) return result;
    const free = optimise(marked);
    return free.dispatch.overloadKwh < result.dispatch.overloadKwh - NEGLIGIBLE_KWH ? free : result;
  };
  // A safe start depends only on the work that follows it, so it holds all day. Sampling again would only move it about.
  const canBreak = horizon.site.machines.some(({ breakdowns }) => breakdowns);
  if (onTimeChance === 0 || !canBreak || !workload.safeStart.some(Number.isNaN)) return within(workload);

  // Operations are late on different days, so each may take only a share of the risk. How small a share depends on
  // how many of them the schedule leaves to the last moment, which only the schedule can tell.
  const reserve = sampleReserve(horizon, workload, onTimeChance);
  const marked = (failingDays: number) => ({ ...workload, safeStart: reserve.safeStarts(failingDays) });
  const best = Math.min(onTimeChance, reserve.chanceOf(workload.earliest));
  for (let failingDays = Math.floor(FIRST_SHARE * reserve.allowedDays); ; ) {
    const result = within(marked(failingDays));
    const chance = reserve.chanceOf(result.starts);
    if (chance >= best || failingDays === 0) return { ...result, onTimeChance: chance };
    const pulledIn = (days: number) => repair(reserved(marked(days)), (operation) => result.starts[operation]);
    do failingDays = Math.floor(failingDays * NEXT_SHARE);
    while (failingDays > 0 && reserve.chanceOf(pulledIn(failingDays)) < best);
  }
}

/** No operation begins after its safe start or, where that is out of reach, later than it can. */
function reserved(workload: Workload): Workload {
  const latest = workload.latest.map((start, operation) =>
    workload.safeStart[operation] < start
      ? Math.max(workload.earliest[operation], workload.safeStart[operation])
      : start,
  );
  pullForward(workload, latest);
  return { ...workload, latest };
}

/** Moves are counted from where the old schedule would now run, which already lies within the windows. */
function frozen(workload: Workload, freezeSteps: number): Workload {
  const before = asBefore(workload);
  const wasPlanned = (operation: number) => !Number.isNaN(workload.previous[operation]);
  const earliest = repair(workload, (operation) =>
    wasPlanned(operation) ? Math.min(before[operation], freezeSteps) : 0,
  );
  const latest = workload.latest.map((start, operation) =>
    wasPlanned(operation) && before[operation] < freezeSteps ? before[operation] : start,
  );
  pullForward(workload, latest);
  const previous = workload.previous.map((start, operation) => (wasPlanned(operation) ? before[operation] : start));
  return { ...workload, earliest, latest, previous };
}
