import type { Problem } from "@sunshift/contracts";
import { earliestSchedule } from "@sunshift/planner";
import type { Solved } from "@sunshift/run";
import { validateSchedule } from "@sunshift/validator";

export type Candidate = Pick<Solved, "schedule" | "fallbackReason">;

/** The candidate if it is valid, else the fallback if that is, else why there is nothing to publish. */
export function vet(problem: Problem, { schedule, fallbackReason }: Candidate): Candidate | { failure: string } {
  const faults = validateSchedule(problem, schedule);
  if (faults.length === 0) return { schedule, fallbackReason };

  const reason = fallbackReason || `the planner's schedule was not valid (${inBrief(faults)})`;
  const fallback = earliestSchedule(problem);
  const fallbackFaults = validateSchedule(problem, fallback);
  if (fallbackFaults.length === 0) return { schedule: fallback, fallbackReason: reason };
  return { failure: `${reason}, and the fallback was not valid (${inBrief(fallbackFaults)})` };
}

function inBrief([first, ...rest]: readonly string[]): string {
  return rest.length === 0 ? first : `${first}; and ${rest.length} more`;
}
