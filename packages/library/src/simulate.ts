import type { DayDocument } from "@sunshift/document";
import { runDocument } from "@sunshift/document";
import { InputError } from "@sunshift/errors";
import { checkLogDestination, writeLogFile } from "@sunshift/log";
import { startSolver } from "@sunshift/optimiser";
import { loadSite, siteDay } from "@sunshift/site";
import type { SimulateOptions } from "./options.ts";
import { POLICIES, runDay } from "./run-day.ts";

const MAX_SEED = 2 ** 32 - 1;

/** Runs one day in closed loop against the simulated plant. */
export async function simulate(sitePath: string, options: SimulateOptions): Promise<DayDocument> {
  const { date, policy = POLICIES[0], seed = 1, log, onProgress } = options;
  if (!POLICIES.includes(policy)) {
    throw new InputError({
      message: `There is no policy ${JSON.stringify(policy)}. Use one of: ${POLICIES.join(", ")}.`,
    });
  }
  if (!Number.isInteger(seed) || seed < 0 || seed > MAX_SEED) {
    throw new InputError({ message: `The seed is ${seed}. Give a whole number from 0 to ${MAX_SEED}.` });
  }
  if (log !== undefined) await checkLogDestination(log);
  const loaded = await loadSite(sitePath);
  const { site, day, briefing, drift, warnings, measured } = siteDay(loaded, date);
  const outturn = measured();

  const solver = startSolver();
  try {
    const entries = await runDay(
      { site, day, briefing, seed, policy: { name: policy, drift } },
      outturn,
      solver,
      onProgress,
    );
    if (log !== undefined) await writeLogFile(log, entries);
    return runDocument(entries, [...loaded.warnings, ...warnings]);
  } finally {
    await solver.close();
  }
}
