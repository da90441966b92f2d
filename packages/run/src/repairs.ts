import type { RunView } from "./view.ts";

/**
 * Per machine: when it is expected to work again. A repair that has overrun its mean is expected to end at once.
 * If it does not, S3 will notice; whereas nothing would correct a schedule that left a mended machine idle.
 */
export function availableFromStep({ site, day, downSinceStep }: RunView, step: number): number[] {
  return site.machines.map(({ breakdowns }, machine) => {
    const sinceStep = downSinceStep[machine];
    if (sinceStep === undefined) return step;
    return Math.max(step, sinceStep + Math.round((breakdowns?.meanMinutesToRepair ?? 0) / day.stepMinutes));
  });
}
