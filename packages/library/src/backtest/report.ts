// These types are published as they stand, so this file imports only others that are.
import type { DayCost } from "../../../document/src/day-document.ts";
import type { ServerOptions } from "../options.ts";

export interface BatchOptions {
  /** Seeds 1 to this are run. */
  seeds?: number;
  /** How many runs at once. Default: one for each core, or 4 on a deployment. */
  jobs?: number;
  onProgress?: (progress: { done: number; total: number }) => void;
}

export interface BacktestOptions extends BatchOptions, ServerOptions {
  /** The first and the last local day, as YYYY-MM-DD. */
  from: string;
  to: string;
  /** Default: sunshift, usual and hindsight. */
  policies?: readonly string[];
  /** Where finished runs are noted until the end, or false for nowhere. Default: the user's cache folder. */
  journal?: string | false;
}

/** What is kept of one run. */
export interface RunFigures {
  cost: DayCost;
  /** Whether every order was met. */
  onTime: boolean;
  reschedules: number;
  /** Null for hindsight, which is a plan. */
  digest: string | null;
  unitsOrdered: number;
  unitsOnTime: number;
  /** By the end of the day, on time or not. */
  unitsFinished: number;
  solveMs: number;
  /** Before curtailment. */
  renewablesAvailableKwh: number;
  /** Neither curtailed nor exported. */
  renewablesOnSiteKwh: number;
  peakImportKw: number;
}

export interface BacktestRun extends RunFigures {
  date: string;
  policy: string;
  seed: number;
}

/** One policy over all its runs. Shares are fractions, and null where there is nothing to divide by. */
export interface PolicySummary {
  policy: string;
  runs: number;
  runsOnTime: number;
  onTimeShare: number;
  /** Over all days, as a mean of the seeds. */
  totalCost: number;
  costPerDay: number;
  costPerUnit: number | null;
  unitsPerDay: number;
  savingOnUsualPerDay: number;
  savingOnUsualShare: number | null;
  aboveHindsightPerDay: number;
  aboveHindsightShare: number | null;
  reschedulesPerDay: number;
  solveMsPerDay: number;
  renewablesOnSiteShare: number | null;
  /** The highest of any step. */
  peakImportKw: number;
}

export interface BacktestReport {
  site: string;
  siteName: string;
  currency: string;
  from: string;
  to: string;
  seeds: number;
  /** Those that were run. */
  days: number;
  /** For the policies asked for, in that order. */
  summary: PolicySummary[];
  /** Usual and hindsight, whether asked for or not. */
  baselines: PolicySummary[];
  skipped: { date: string; reason: string }[];
  warnings: string[];
  /** By date, then policy as asked for, then seed. */
  runs: BacktestRun[];
}
