import { type PlantState, present, type ScheduleRequested } from "@sunshift/contracts";
import { advanceFloor, balance, begunOperations, hasBegun } from "@sunshift/physics";
import type { RunView } from "@sunshift/run";

/** The last measurement, carried through its step if that step's setpoints are out and can no longer be changed. */
function carried({ site, day, floor, measured, issued }: RunView) {
  if (!measured) return { step: 0, floor, energyKwh: site.batteries.map(({ startKwh }) => startKwh) };
  const { step, down, energyKwh } = measured;
  if (issued?.step !== step) return { step, floor, energyKwh };
  const setpoints = present(issued.setpoints, "the setpoints");
  const after = advanceFloor(site, floor, step, down, setpoints.nextOperations);
  const flows = balance(site, day, { ...measured, machineLoadKw: after.loadKw }, setpoints);
  return { step: step + 1, floor: after.floor, energyKwh: flows.energyKwh };
}

/**
 * A repair that has overrun its mean is expected to end at once. If it does not, its downtime asks for another
 * schedule; whereas nothing would correct a schedule that left a mended machine idle.
 */
function availableFromStep({ site, day, downSinceStep }: RunView, step: number): PlantState["availableFromStep"] {
  return site.machines.map(({ breakdowns }, machine) => {
    const sinceStep = downSinceStep[machine];
    if (sinceStep === undefined) return step;
    return Math.max(step, sinceStep + Math.round((breakdowns?.meanMinutesToRepair ?? 0) / day.stepMinutes));
  });
}

/** Asks for the next schedule version, from the first step that can still be changed. */
export function requestSchedule(view: RunView, reason: string): ScheduleRequested {
  const { step, floor, energyKwh } = carried(view);
  return {
    version: view.requestedVersion + 1,
    reason,
    forecastVersion: view.forecastVersion,
    conditions: view.forecast,
    state: { step, energyKwh, operations: begunOperations(floor), availableFromStep: availableFromStep(view, step) },
    previous: view.queues.flat().filter((operation) => !hasBegun(floor, operation)),
  };
}
