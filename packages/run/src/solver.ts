import type { Problem, Schedule } from "@sunshift/contracts";

export interface Solved {
  schedule: Schedule;
  /** Why this is the fallback and not the planner's answer. Empty when it is the planner's. */
  fallbackReason: string;
  /** Wall-clock time spent planning. No decision may depend on it. */
  elapsedMs: number;
}

/** The planner as a host sees it: somewhere else, and sure to answer. */
export interface Solver {
  solve(problem: Problem): Promise<Solved>;
  close(): Promise<void>;
}
