import { readLogFile } from "@sunshift/log";
import { startSolver } from "@sunshift/optimiser";
import type { DayDocument } from "./document.ts";
import type { RunProgress } from "./run-day.ts";
import { runDocument } from "./run-document.ts";
import { verifyRun } from "./verify.ts";

export { ReplayMismatch } from "@sunshift/log";

export interface ReplayOptions {
  /** Recompute every decision and compare it with the log. */
  verify?: boolean;
  /** Called while verifying. A plain replay is too quick to need it. */
  onProgress?: (progress: RunProgress) => void;
}

/** Rebuilds a day from its log alone. Throws ReplayMismatch, naming the first bad event, if the log does not hold. */
export async function replay(logPath: string, { verify, onProgress }: ReplayOptions = {}): Promise<DayDocument> {
  const entries = await readLogFile(logPath);
  if (!verify) return runDocument(entries, []);
  const solver = startSolver();
  try {
    return runDocument(entries, await verifyRun(entries, solver, onProgress));
  } finally {
    await solver.close();
  }
}
