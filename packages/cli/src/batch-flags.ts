import type { BatchOptions } from "@sunshift/library";
import { InvalidArgumentError } from "commander";
import { withProgress } from "./progress.ts";

export function count(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number, such as 3.");
  return Number(text);
}

/** A progress bar that counts runs. */
export function withRunProgress<Result>(
  label: string,
  work: (onProgress: BatchOptions["onProgress"]) => Promise<Result>,
): Promise<Result> {
  return withProgress(label, (show) => work(({ done, total }) => show({ step: done, stepCount: total })));
}
