import { existsSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { SOLVER_LIMITS, startSolver, WATCHDOG_MS } from "@sunshift/optimiser";
import type { Job, Outcome, Runner } from "./job.ts";
import { runJob } from "./outcome.ts";
import type { ThreadMessage, ThreadSettings } from "./thread.ts";

export interface WorkerOptions extends Partial<ThreadSettings> {
  /** How long a worker may go without beginning a solve or ending a run. */
  watchdogMs?: number;
}

/** A thread cannot run TypeScript, so from source, too, it is the bundle that runs. */
export function threadEntry(): URL {
  const entry = ["./day-thread.js", "../../../../dist/day-thread.js"]
    .map((path) => new URL(path, import.meta.url))
    .find((url) => existsSync(url));
  if (entry === undefined) throw new Error("day-thread.js is missing. Run `npm run build`.");
  return entry;
}

/** Up to `count` threads, each started when first needed and then kept warm. */
export function startWorkers(count: number, { watchdogMs = WATCHDOG_MS, warmUp = false }: WorkerOptions = {}): Runner {
  const threads = new Array<Worker | undefined>(count);
  const free = [...threads.keys()];
  const waiting: ((place: number) => void)[] = [];
  let closed = false;

  async function runAt(place: number, job: Job): Promise<Outcome> {
    if (closed) throw new Error("The workers have been closed.");
    threads[place] ??= startThread({ warmUp });
    const outcome = await ask(threads[place], job, watchdogMs);
    if (outcome) return outcome;
    await threads[place]?.terminate();
    threads[place] = undefined;
    if (closed) throw new Error("The workers have been closed.");
    // The day went with its thread. Run as `simulate` runs it, it gets the same recorded fallback, or the same error.
    const solver = startSolver({ watchdogMs });
    return runJob(job, solver).finally(() => solver.close());
  }

  return {
    // One more than can run, so that a worker that finishes finds its next job ready.
    lanes: count + 1,
    async run(job) {
      const place = free.pop() ?? (await new Promise<number>((resolve) => waiting.push(resolve)));
      try {
        return await runAt(place, job);
      } finally {
        const next = waiting.shift();
        if (next) next(place);
        else free.push(place);
      }
    },
    async close() {
      closed = true;
      await Promise.all(threads.map((thread) => thread?.terminate()));
    },
  };
}

function startThread(workerData: ThreadSettings): Worker {
  // The host's own flags, such as --input-type, can keep a thread from starting.
  const thread = new Worker(threadEntry(), { execArgv: [], workerData, resourceLimits: SOLVER_LIMITS });
  // An error is followed by the thread's exit, which is what `ask` acts on.
  return thread.on("error", () => undefined);
}

/** The job's outcome, or nothing if the thread ended or fell silent. */
function ask(thread: Worker, job: Job, watchdogMs: number): Promise<Outcome | undefined> {
  return new Promise((resolve) => {
    const onLoss = () => settle(undefined);
    const watchdog = setTimeout(onLoss, watchdogMs);
    const onMessage = (message: ThreadMessage) => (message === "solving" ? watchdog.refresh() : settle(message));

    function settle(outcome: Outcome | undefined): void {
      clearTimeout(watchdog);
      thread.off("message", onMessage).off("exit", onLoss);
      resolve(outcome);
    }

    thread.on("message", onMessage).on("exit", onLoss).postMessage(job);
  });
}
