import { readLogFile } from "@sunshift/log";
import { startSolver } from "@sunshift/optimiser";
import type { DayDocument } from "./document.ts";
import type { ReplayOptions } from "./options.ts";
import { runDocument } from "./run-document.ts";
import { verifyRun } from "./verify.ts";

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
