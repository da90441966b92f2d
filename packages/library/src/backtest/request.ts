import { InputError } from "@sunshift/errors";
import { POLICIES } from "@sunshift/run";
import { addDays, localDay, quote } from "@sunshift/series";
import { HINDSIGHT } from "../batch/job.ts";
import { seedsUpTo } from "../batch/limits.ts";
import type { BacktestOptions } from "./report.ts";

export const USUAL = "usual";
const MAX_DAYS = 3660;
const MAX_RUNS = 100_000;
const DAY_MS = 86_400_000;

/** What a backtest is to run, checked. */
export interface Request {
  dates: string[];
  seeds: number[];
  asked: string[];
  /** Those asked for, and the baselines. */
  policies: string[];
}

export function requestOf(options: BacktestOptions): Request {
  const asked = [...new Set(options.policies ?? [POLICIES[0], USUAL, HINDSIGHT])];
  const known = [...POLICIES, HINDSIGHT];
  const unknown = asked.find((name) => !known.includes(name));
  if (unknown !== undefined || asked.length === 0) {
    const fault = unknown === undefined ? "No policy is named" : `There is no policy ${quote(unknown)}`;
    throw new InputError({ message: `${fault}. Use one or more of: ${known.join(", ")}.` });
  }
  const policies = [...new Set([...asked, USUAL, HINDSIGHT])];
  const seeds = seedsUpTo(options.seeds ?? 1);
  const dates = datesOf(options);
  const runs = dates.length * policies.length * seeds.length;
  if (runs > MAX_RUNS) {
    throw new InputError({
      message: `That is ${runs} runs with the baselines, and the limit is ${MAX_RUNS}. Give fewer days, policies or seeds.`,
    });
  }
  return { dates, seeds, asked, policies };
}

function datesOf({ from, to }: BacktestOptions): string[] {
  const [first, last] = [from, to].map((date) => localDay(date, "UTC", 60).startMs / DAY_MS);
  const count = last - first + 1;
  if (count < 1) throw new InputError({ message: `The range ends on ${to}, before it begins on ${from}. Swap them.` });
  if (count > MAX_DAYS) {
    throw new InputError({ message: `${from} to ${to} is ${count} days, and the limit is ${MAX_DAYS}. Shorten it.` });
  }
  return Array.from({ length: count }, (_, at) => addDays(from, at));
}
