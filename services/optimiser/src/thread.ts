// The entry of the solver's thread. It gets encoded problems and gives encoded schedules, one for one.
import { parentPort } from "node:worker_threads";
import { Problem, Schedule } from "@sunshift/contracts";
import { loadPlanner } from "@sunshift/planner";

export interface ThreadReply {
  schedule: Uint8Array;
  elapsedMs: number;
}

const planner = await loadPlanner();

// An error is left to end the thread: after one, the solver's memory is not to be trusted.
parentPort?.on("message", (bytes: Uint8Array) => {
  const problem = Problem.decode(bytes);
  const startMs = performance.now();
  const schedule = planner.plan(problem);
  const elapsedMs = performance.now() - startMs;
  parentPort?.postMessage({ schedule: Schedule.encode(schedule).finish(), elapsedMs } satisfies ThreadReply);
});
