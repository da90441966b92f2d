import { type Fault, InputError } from "@sunshift/errors";
import { Records } from "./records.ts";
import { MINUTE_MS } from "./zone.ts";

/** A gap in power that is shorter than this is filled, and so is one missing row of this length. */
const FILL_BELOW_MINUTES = 60;

/** Leaves the known values in time order. Files may overlap where they agree. */
export function removeOverlaps(records: Records): void {
  records.retain((index) => !Number.isNaN(records.values[index]));
  records.sort();
  const { startMs, endMs, values } = records;
  records.retain((index, kept) => {
    const last = kept - 1;
    if (kept === 0 || endMs[last] <= startMs[index]) return true;
    // The same value, converted from two units, may differ in its last digit.
    if (Math.abs(values[last] - values[index]) > 1e-12 * Math.abs(values[last])) {
      const { file, line } = records.placeOf(last);
      const message = `covers the same time as ${file}:${line}, with another value. Remove one of the two.`;
      throw new InputError(records.fault(index, message));
    }
    startMs[index] = endMs[last];
    return endMs[index] > endMs[last];
  });
}

/** Holds the last value over each short gap. A line to the next value would let a forecast see ahead. */
export function withShortGapsFilled(records: Records, time: (ms: number) => string, warnings: Fault[]) {
  const { startMs, endMs, values, places, length } = records;
  const isShort = (index: number) => {
    const gapMs = index + 1 < length ? startMs[index + 1] - endMs[index] : 0;
    const isHourly = Math.round((endMs[index] - startMs[index]) / MINUTE_MS) === FILL_BELOW_MINUTES;
    return gapMs > 0 && gapMs < (FILL_BELOW_MINUTES + (isHourly ? 1 : 0)) * MINUTE_MS;
  };
  const first = values.subarray(0, length).findIndex((_, index) => isShort(index));
  if (first < 0) return { records, filledGaps: 0 };

  const filled = new Records(records.files, length + 1024);
  let filledGaps = 0;
  for (let index = 0; index < length; index++) {
    filled.addFrom(records, index);
    if (!isShort(index)) continue;
    filledGaps++;
    const gapMs = startMs[index + 1] - endMs[index];
    const intervals = gapMs / (endMs[index] - startMs[index]);
    const pieceMs = Number.isInteger(intervals) && intervals <= FILL_BELOW_MINUTES ? gapMs / intervals : gapMs;
    for (let ms = endMs[index]; ms < startMs[index + 1]; ms += pieceMs)
      filled.add(ms, ms + pieceMs, values[index], places[index]);
  }
  const more = filledGaps > 1 ? ` So are ${filledGaps - 1} more.` : "";
  const message =
    `the gap from ${time(endMs[first])} to ${time(startMs[first + 1])} is filled with the value before it, ` +
    `as it is short.${more}`;
  warnings.push(records.fault(first, message));
  return { records: filled, filledGaps };
}
