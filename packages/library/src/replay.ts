import type { DayDocument } from "@sunshift/document";
import { runDocument } from "@sunshift/document";
import { readLogFile } from "@sunshift/log";
import { startSolver } from "@sunshift/optimiser";
import type { ReplayOptions } from "./options.ts";
import { storedRun } from "./remote.ts";
import { verifyRun } from "./verify.ts";

/** Rebuilds a day from its log alone. Throws ReplayMismatch, naming the first bad event, if the log does not hold. */
export async function replay(
  log: string,
  { verify, onProgress, server, token }: ReplayOptions = {},
): Promise<DayDocument> {
  const entries = await (server === undefined ? readLogFile(log) : storedRun({ server, token }, log));
  const named = server === undefined ? {} : { runId: log };
  if (!verify) return { ...named, ...runDocument(entries, []) };
  const solver = startSolver();
  try {
    return { ...named, ...runDocument(entries, await verifyRun(entries, solver, onProgress)) };
  } finally {
    await solver.close();
  }
}
