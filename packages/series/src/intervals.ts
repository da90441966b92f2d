import { InputError } from "@sunshift/errors";
import { type SeriesOptions, setting } from "./options.ts";
import type { Records } from "./records.ts";
import { MINUTE_MS } from "./zone.ts";

/** This many equal spacings in a row are a resolution. Fewer, if wider than their neighbours, are missing rows. */
const STEADY_ROWS = 12;

/** Puts rows in time order, with each time once. */
export function sortDistinct(records: Records, options: SeriesOptions): void {
  records.sort();
  const { startMs, values } = records;
  records.retain((index, kept) => {
    const last = kept - 1;
    if (startMs[last] !== startMs[index]) return true;
    if (Number.isNaN(values[last])) values[last] = values[index];
    if (values[index] === values[last] || Number.isNaN(values[index])) return false;
    const message =
      `repeats the time of line ${records.placeOf(last).line} with another value. If the file stacks several series, ` +
      `choose one with ${setting(options, "where", "COLUMN=VALUE")}; if the clocks went back, check ` +
      `${setting(options, "timeZone")}; or else remove one row.`;
    throw new InputError(records.fault(index, message));
  });
}

/** Gives each sorted row its interval: the one that it states, or else the one that its neighbours show. */
export function setIntervals(records: Records, stamp: "start" | "end", file: string): void {
  const { startMs, endMs, length } = records;
  if (length === 1 && endMs[0] > startMs[0]) return;
  if (length < 2) {
    throw new InputError({ file, message: "needs at least two rows, so that the length of an interval can be told." });
  }
  const spacingsMs = spacingsOf(records);
  const resolutionsMs = resolutionsOf(spacingsMs);
  for (let index = 0; index < length; index++) {
    const towards = stamp === "start" ? index : index - 1;
    const spacingMs = spacingsMs[towards] ?? Number.POSITIVE_INFINITY;
    const statedMs = endMs[index] - startMs[index];
    // A stated end is wrong across a clock change, and may be the interval's last minute or second.
    const usualMs = resolutionsMs[Math.max(0, Math.min(towards, spacingsMs.length - 1))];
    const isStated = statedMs > 0 && statedMs <= spacingMs && statedMs !== usualMs + 60 * MINUTE_MS;
    const resolutionMs = isStated ? roundedUpMs(statedMs) : usualMs;
    // A logger's stamps wander by seconds. Only a wait nearer to two intervals than to one is a missing row.
    const lengthMs = spacingMs < 1.5 * resolutionMs ? spacingMs : resolutionMs;
    if (stamp === "end") startMs[index] -= lengthMs;
    endMs[index] = startMs[index] + lengthMs;
  }
}

function roundedUpMs(ms: number): number {
  const slackMs = [1000, MINUTE_MS].find((slack) => ms > 4 * MINUTE_MS && (ms + slack) % (5 * MINUTE_MS) === 0);
  return ms + (slackMs ?? 0);
}

export function spacingsOf({ startMs, length }: Records): Float64Array {
  return startMs.subarray(1, length).map((ms, index) => ms - startMs[index]);
}

/** The resolution at each row. Markets change theirs from one day to the next, so a file may have several. */
export function resolutionsOf(spacingsMs: Float64Array): Float64Array {
  const resolutionsMs = new Float64Array(spacingsMs.length);
  let steadyMs = Number.POSITIVE_INFINITY;
  let steadyTo = 0;
  for (let from = 0, to = 0; from < spacingsMs.length; from = to) {
    while (spacingsMs[to] === spacingsMs[from]) to++;
    if (to - from < STEADY_ROWS) continue;
    // Between two steady stretches the finer one counts, so that doubt shows as a gap.
    resolutionsMs.fill(Math.min(steadyMs, spacingsMs[from]), steadyTo, from).fill(spacingsMs[from], from, to);
    steadyMs = spacingsMs[from];
    steadyTo = to;
  }
  // The lower quartile: missing rows only ever widen a spacing, and a stray stamp narrows few.
  return resolutionsMs.fill(steadyTo > 0 ? steadyMs : spacingsMs.toSorted()[(spacingsMs.length - 1) >> 2], steadyTo);
}
