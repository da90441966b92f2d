import type { Operation } from "@sunshift/contracts";
import { durationSteps, total } from "@sunshift/physics";
import type { RunView } from "@sunshift/run";

/** Per queued operation: the last step at which it can begin without putting a due time at risk. */
export type LatestStarts = ReadonlyMap<Operation, number>;

/**
 * Works back from the due times through each unit's route and each machine's queue. Every operation is stretched by
 * its machine's expected downtime, and one whole repair is left to spare.
 */
export function latestStarts({ site, day, queues }: RunView): LatestStarts {
  const latest = new Map<Operation, number>();
  const spareMinutes = Math.max(...site.machines.map(({ breakdowns }) => breakdowns?.meanMinutesToRepair ?? 0));
  const byMachine = site.machines.map(() => Infinity);
  const byUnit = site.orders.map((): (number | undefined)[] => []);
  for (const operation of queues.flat().sort((one, other) => other.startStep - one.startStep)) {
    const { order, unit, machine } = operation;
    const { breakdowns } = site.machines[machine];
    const stretch = breakdowns ? 1 + breakdowns.meanMinutesToRepair / breakdowns.meanMinutesToFailure : 1;
    const unitStep = byUnit[order][unit] ?? site.orders[order].dueStep - spareMinutes / day.stepMinutes;
    const startStep = Math.min(unitStep, byMachine[machine]) - durationSteps(site, operation) * stretch;
    byMachine[machine] = startStep;
    byUnit[order][unit] = startStep;
    latest.set(operation, Math.floor(startStep));
  }
  return latest;
}

/** Whether held work is sure to be able to catch up, which it is not if the machines may not all run at once. */
export function canCatchUp({ site, forecast }: RunView): boolean {
  const limitKw = site.grid?.importLimitKw;
  if (limitKw === undefined) return true;
  return Math.max(...forecast.baseLoadKw) + total(site.machines.map(({ runKw }) => runKw)) <= limitKw;
}
