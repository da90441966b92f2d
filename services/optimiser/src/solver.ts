import { existsSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { Problem, Schedule } from "@sunshift/contracts";
import { earliestSchedule } from "@sunshift/planner";
import type { Solved, Solver } from "@sunshift/run";
import type { ThreadReply } from "./thread.ts";

export interface SolverOptions {
  /** How long one solve may take before its thread is ended and the fallback is given. */
  watchdogMs?: number;
}

/** The planner stops on counted work. This only catches a hang, so a busy machine must never reach it. */
export const WATCHDOG_MS = 300_000;

/** A solve's garbage dies young, given room. Collecting less often leaves the other cores to other solvers. */
export const SOLVER_LIMITS = { maxYoungGenerationSizeMb: 96 };

/** The planner on a thread that starts with the first problem and stays warm. Problems are solved in turn. */
export function startSolver({ watchdogMs = WATCHDOG_MS }: SolverOptions = {}): Solver {
  let thread: Worker | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = queue.then(task);
    queue = result.catch(() => undefined);
    return result;
  }

  async function endThread(): Promise<void> {
    const ending = thread;
    thread = undefined;
    await ending?.terminate();
  }

  async function solve(problem: Problem): Promise<Solved> {
    const startMs = performance.now();
    thread ??= startThread();
    const reply = await ask(thread, problem, watchdogMs);
    if (typeof reply !== "string") {
      return { schedule: Schedule.decode(reply.schedule), fallbackReason: "", elapsedMs: reply.elapsedMs };
    }
    await endThread();
    return { schedule: earliestSchedule(problem), fallbackReason: reply, elapsedMs: performance.now() - startMs };
  }

  return { solve: (problem) => inTurn(() => solve(problem)), close: () => inTurn(endThread) };
}

function startThread(): Worker {
  // A thread cannot run TypeScript, so from source, too, it is the bundle that runs.
  const entry = ["./solver-thread.js", "../../../dist/solver-thread.js"]
    .map((path) => new URL(path, import.meta.url))
    .find((url) => existsSync(url));
  if (entry === undefined) throw new Error("solver-thread.js is missing. Run `npm run build`.");
  // The host's own flags, such as --input-type, can keep a thread from starting.
  return new Worker(entry, { execArgv: [], resourceLimits: SOLVER_LIMITS });
}

/** The thread's reply, or the reason why none came. */
function ask(thread: Worker, problem: Problem, watchdogMs: number): Promise<ThreadReply | string> {
  return new Promise((resolve) => {
    const bytes = Problem.encode(problem).finish();
    const watchdog = setTimeout(() => settle(`the planner gave no answer within ${watchdogMs / 1000} s`), watchdogMs);
    const onError = (error: Error) => settle(`the planner failed (${error.message})`);
    const onExit = () => settle("the planner's thread ended");

    function settle(outcome: ThreadReply | string): void {
      clearTimeout(watchdog);
      // A thread that is being ended may still raise an error, which must find a listener.
      if (typeof outcome !== "string") thread.off("error", onError);
      thread.off("message", settle).off("exit", onExit).unref();
      resolve(outcome);
    }

    thread.on("message", settle).on("error", onError).on("exit", onExit).postMessage(bytes);
  });
}
