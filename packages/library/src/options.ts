// These types are published as they stand, so this file imports nothing.

export interface PlanOptions {
  /** The site's local day, as YYYY-MM-DD. */
  date: string;
  /** Plan on what was measured that day, not on forecasts. */
  hindsight?: boolean;
}

export interface RunProgress {
  /** The steps that are done. */
  step: number;
  stepCount: number;
  /** The schedule version that is being planned, if one is. 1 is the day ahead. */
  planning?: number;
}

export interface SimulateOptions {
  /** The site's local day, as YYYY-MM-DD. */
  date: string;
  /** Default "eths". */
  policy?: string;
  /** Of the breakdowns. Default 1. */
  seed?: number;
  /** A file to write the run's log to. */
  log?: string;
  onProgress?: (progress: RunProgress) => void;
}

export interface ReplayOptions {
  /** Recompute every decision and compare it with the log. */
  verify?: boolean;
  /** Called while verifying. A plain replay is too quick to need it. */
  onProgress?: (progress: RunProgress) => void;
}
