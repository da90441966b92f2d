import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { WholeProblem } from "../cases.ts";
import type { Formulation, MipResult } from "./solve.ts";

const RELATIVE_GAP = 0.01;
const WARM_UP_SECONDS = 3;
/** Time past its limit in which HiGHS may still report what it found. */
const GRACE_MS = 2000;

/** HiGHS on a thread of its own, because it can overrun its time limit by far and only ending the thread stops it. */
export function startMip(capSeconds: number) {
  let thread: Worker | undefined;

  async function ask(
    on: Worker,
    formulation: Formulation,
    problem: WholeProblem,
    seconds: number,
    signal?: AbortSignal,
  ) {
    on.postMessage({ formulation, problem, capSeconds: seconds, relativeGap: RELATIVE_GAP });
    const [result]: MipResult[] = await once(on, "message", { signal });
    return result;
  }

  async function close(): Promise<void> {
    await thread?.terminate();
    thread = undefined;
  }

  async function solve(formulation: Formulation, problem: WholeProblem): Promise<MipResult> {
    if (thread === undefined) {
      thread = new Worker(new URL("./bench-mip-thread.js", import.meta.url));
      await ask(thread, "cumulative", problem, WARM_UP_SECONDS);
    }
    const capMs = capSeconds * 1000;
    const signal = AbortSignal.timeout(Math.ceil(capMs + GRACE_MS));
    try {
      const result = await ask(thread, formulation, problem, capSeconds, signal);
      // An overrun is not held against HiGHS.
      return result.outcome === "capped" ? { ...result, elapsedMs: capMs } : result;
    } catch (thrown) {
      await close();
      if (!signal.aborted) throw thrown;
      return { outcome: "capped", elapsedMs: capMs };
    }
  }

  return { solve, close };
}
