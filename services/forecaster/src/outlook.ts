import type { EarlierDay } from "@sunshift/contracts";

/**
 * How a series strays from its day-ahead forecast: a slow part (the day's weather) plus a fast part (a cloud), each
 * fading with its own time constant. Only the ratios between the three spreads matter.
 */
export interface ErrorModel {
  slowSpread: number;
  slowHours: number;
  fastSpread: number;
  fastHours: number;
  /** Of an error that says nothing about later steps. It keeps a dim dawn from rewriting the day. */
  noiseSpread: number;
}

/** All that is fixed about one series before the day begins. */
export interface Outlook {
  dayAheadKw: number[];
  /** In words, what `dayAheadKw` rests on. */
  basis: string;
  /** Per step, from 0 to 1: how much of an error shows then. For solar it follows the sun. */
  exposure: number[];
  /** Per step: what no correction may pass, unless the last measurement has. */
  ceilingKw: number[];
  errors: ErrorModel;
}

/** To 0.001 kW. Adding 0 turns -0, which a log would not keep, into 0. */
export function roundKw(kw: number): number {
  return Math.round(kw * 1000) / 1000 + 0;
}

/** The mean of earlier days at each step. A day's weight halves with every `halfLifeDays` of age. */
export function recentMean(days: EarlierDay[], halfLifeDays: number): number[] {
  const weights = days.map(({ daysAgo }) => 0.5 ** (daysAgo / halfLifeDays));
  const total = weights.reduce((sum, weight) => sum + weight);
  return days[0].values.map(
    (_, step) => days.reduce((sum, { values }, index) => sum + weights[index] * values[step], 0) / total,
  );
}

export function countDays(days: EarlierDay[], kind = "day"): string {
  return `${days.length} earlier ${kind}${days.length === 1 ? "" : "s"}`;
}
