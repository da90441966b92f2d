import type { DayDocument } from "@sunshift/document";
import { runDocument } from "@sunshift/document";
import { readLogFile } from "@sunshift/log";
import { startSolver } from "@sunshift/optimiser";
import type { ReplayOptions } from "./options.ts";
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
