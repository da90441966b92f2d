import { createHash } from "node:crypto";
import type { Conditions } from "@sunshift/contracts";
import type { RunFigures } from "../backtest/report.ts";
import type { RunSettings } from "../run-day.ts";

/** Named like a policy, but it is the plan that knows the day's measurements and meets no breakdown. */
export const HINDSIGHT = "hindsight";

/** One run, with all that decides its result. */
export interface Job {
  settings: RunSettings;
  measured: Conditions;
}

/** All that outlives a run: its log is dropped where it was made. */
export interface Outcome {
  figures: RunFigures;
  computeMs: number;
  matchedStepShare: number;
  rescheduleTimes: string[];
  /** Why the same job might give another result here, as after a fallback. */
  warnings: string[];
}

/** Somewhere to run jobs. */
export interface Runner {
  /** How many jobs to keep handed in. */
  readonly lanes: number;
  run(job: Job): Promise<Outcome>;
  close(): Promise<void>;
}

export function contentKey(content: unknown): string {
  return createHash("sha256").update(JSON.stringify(content)).digest("hex");
}

/** Works through `items`, `lanes` at a time, and takes each only when its turn comes. The first failure ends it. */
export async function inLanes<Item>(
  items: Iterable<Item>,
  lanes: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const shared = (function* () {
    yield* items;
  })();
  // A lane that throws closes the generator, so the others take nothing more.
  const lane = async () => {
    for (const item of shared) await work(item);
  };
  await Promise.all(Array.from({ length: lanes }, lane));
}
