// The entry of a worker's thread. It runs whole days with its own planner, so it never waits for another thread.
import { parentPort, workerData } from "node:worker_threads";
import { Problem, Schedule } from "@sunshift/contracts";
import { loadPlanner } from "@sunshift/planner";
import type { Solver } from "@sunshift/run";
import type { Job, Outcome } from "./job.ts";
import { runJob } from "./outcome.ts";

export interface ThreadSettings {
  /** Solve the first problem twice, so that the time given for it is a warm planner's. */
  warmUp: boolean;
}

/** "solving" is the sign of life that the watchdog waits for. */
export type ThreadMessage = "solving" | Outcome;

const tell = (message: ThreadMessage) => parentPort?.postMessage(message);
const planner = await loadPlanner();
const settings: ThreadSettings = workerData;
let cold = settings.warmUp;
let warmUpMs = 0;

function timedPlan(problem: Problem) {
  tell("solving");
  const startMs = performance.now();
  try {
    return { schedule: planner.plan(problem), elapsedMs: performance.now() - startMs };
  } catch {
    // After an error the solver's memory is not to be trusted. This ends the thread, not the process.
    return process.exit(1);
  }
}

const solver: Solver = {
  // Both pass through their binary form, as they do on the way to and from any other solver.
  async solve(given) {
    const problem = Problem.decode(Problem.encode(given).finish());
    if (cold) warmUpMs = timedPlan(problem).elapsedMs;
    cold = false;
    const { schedule, elapsedMs } = timedPlan(problem);
    return { schedule: Schedule.decode(Schedule.encode(schedule).finish()), fallbackReason: "", elapsedMs };
  },
  close: async () => undefined,
};

parentPort?.on("message", async (job: Job) => {
  warmUpMs = 0;
  const outcome = await runJob(job, solver).catch(() => process.exit(1));
  tell({ ...outcome, computeMs: outcome.computeMs - warmUpMs });
});
