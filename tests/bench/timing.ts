import type { Problem, Schedule } from "@sunshift/contracts";
import type { Planner } from "@sunshift/planner";
import { validateSchedule } from "@sunshift/validator";

/** The median time of `runs` solves. A schedule that is not valid ends the benchmark: its time would mean nothing. */
export function timePlan(planner: Planner, problem: Problem, runs = 3): { schedule: Schedule; elapsedMs: number } {
  const timed = Array.from({ length: runs }, () => {
    const startMs = performance.now();
    const schedule = planner.plan(problem);
    return { schedule, elapsedMs: performance.now() - startMs };
  });
  const median = timed.toSorted((one, other) => one.elapsedMs - other.elapsedMs)[Math.floor(runs / 2)];
  const faults = validateSchedule(problem, median.schedule);
  if (faults.length > 0) throw new Error(`The planner's schedule is not valid: ${faults.slice(0, 5).join("; ")}`);
  return median;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
