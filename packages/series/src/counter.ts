import { type Fault, InputError } from "@sunshift/errors";
import { resolutionsOf, spacingsOf } from "./intervals.ts";
import { type SeriesOptions, setting } from "./options.ts";
import { Records } from "./records.ts";
import { MINUTE_MS } from "./zone.ts";

const HOUR_MS = 60 * MINUTE_MS;
/** A rise is spread evenly over an hour, or this many intervals. Beyond both, when it was used is not known. */
const MAX_SPREAD_INTERVALS = 4;
const MAX_WOBBLE_ROWS = 12;
/** Multiples of a high rise: one that is doubted, and one that only another meter's total explains. */
const [LEAP, OTHER_METER] = [20, 1000];

/** The mean kW between a counter's sorted readings, which are in kWh. */
export function counterPowers(readings: Records, warnings: Fault[]): Records {
  const resolutionsMs = resolutionsOf(spacingsOf(readings));
  const { startMs, values, places, length } = readings;
  const highRiseKwh = highRiseOf(readings);
  const powers = new Records(readings.files, length);
  const notes = new Map<string, number[]>();
  const note = (what: string, index: number) => notes.get(what)?.push(index) ?? notes.set(what, [index]);

  let last = values.subarray(0, length).findIndex((value) => !Number.isNaN(value));
  for (let index = last + 1; last >= 0 && index < length; index++) {
    if (Number.isNaN(values[index])) continue;
    const recovery = values[index] < values[last] ? recoveryAfter(readings, last, index, highRiseKwh) : undefined;
    if (recovery !== undefined) {
      note("drops and comes back, so the low readings are left out", index);
      index = recovery;
    }
    const spanMs = startMs[index] - startMs[last];
    const intervals = spanMs / resolutionsMs[last];
    let riseKwh = values[index] - values[last];
    const isReset = riseKwh < 0 && values[index] < values[last] / 2;
    if (isReset) riseKwh = values[index];
    const isLeap = highRiseKwh > 0 && riseKwh > LEAP * highRiseKwh * Math.max(1, intervals);
    const next = isLeap ? nextKnown(readings, index) : Number.NaN;
    if (next < values[index] && next >= values[last] && !isReset) {
      note("leaps and comes back, so the high reading is left out", index);
      continue;
    }
    const aroundKwh = Math.max(highRiseKwh, next - values[index] || 0, values[last] - values[last - 1] || 0);
    const timesAround = isLeap ? riseKwh / aroundKwh / Math.max(1, intervals) : 0;
    if (riseKwh < 0 || (isLeap && (isReset || values[last] === 0)) || timesAround > OTHER_METER) {
      note("jumps to another level, and the jump is left out", index);
    } else if (riseKwh === 0 || spanMs <= HOUR_MS || intervals <= MAX_SPREAD_INTERVALS) {
      if (timesAround > LEAP) note("rises far more than usual, which is read as it stands", index);
      if (isReset) note("is reset, and counts on from zero", index);
      const pieces = Number.isInteger(intervals) && intervals <= 60 ? intervals : 1;
      for (let piece = 0; piece < pieces; piece++) {
        const fromMs = startMs[last] + (piece * spanMs) / pieces;
        powers.add(fromMs, fromMs + spanMs / pieces, riseKwh * (HOUR_MS / spanMs), places[index]);
      }
    }
    last = index;
  }
  for (const [what, rows] of notes) {
    warnings.push(
      readings.fault(rows[0], `the counter ${what}${rows.length > 1 ? ` (${rows.length} times in all)` : ""}.`),
    );
  }
  return powers;
}

function nextKnown({ values, length }: Records, index: number): number {
  return values.subarray(index + 1, length).find((value) => !Number.isNaN(value)) ?? Number.NaN;
}

/** A rise that nine in ten stay within. */
function highRiseOf({ values, length }: Records): number {
  const rises = values.subarray(1, length).map((value, index) => (values[index] > 0 ? value - values[index] : 0));
  const sorted = rises.filter((rise) => rise > 0).sort();
  return sorted[Math.floor(0.9 * (sorted.length - 1))] ?? 0;
}

/** Where a counter that fell is back at its level, if it got there in one leap and not by counting. */
function recoveryAfter(
  { values, length }: Records,
  last: number,
  fall: number,
  highRiseKwh: number,
): number | undefined {
  const level = values[last];
  const isDeep = values[fall] < level / 2;
  const limit = isDeep ? length : Math.min(length, fall + MAX_WOBBLE_ROWS);
  let index = fall + 1;
  while (index < limit && !(values[index] >= (isDeep ? level / 2 : level))) index++;
  // A logger that restarts may come back from a total that it saved a little earlier.
  return index < limit && values[index] >= 0.99 * level && (!isDeep || level > 3 * highRiseKwh) ? index : undefined;
}

/** Energy that all but never falls, save to start again, is a counter's total. Read as energy per interval, it would be far too much. */
export function doubtCounter(records: Records, options: SeriesOptions, warnings: Fault[]): void {
  const known = records.values.subarray(0, records.length).filter((value) => !Number.isNaN(value));
  let [rises, falls, resets, risen] = [0, 0, 0, 0];
  for (let index = 1; index < known.length; index++) {
    if (known[index] < known[index - 1] / 5) resets++;
    else if (known[index] < known[index - 1]) falls++;
    if (known[index] <= known[index - 1] || known[index - 1] === 0) continue;
    rises++;
    risen += known[index] - known[index - 1];
  }
  const isHigh = known[0] >= (200 * risen) / rises;
  if (rises < (isHigh ? 6 : 12) || falls > rises / 20 || resets > rises / 5) return;
  const mend = `If it is one, set ${setting(options, "counter", "true")}`;
  const message = `the values keep rising from ${known[0]}, as a counter's total does. ${mend}`;
  if (!isHigh) warnings.push(records.fault(0, `${message}.`));
  else
    throw new InputError(
      records.fault(0, `${message}; if not, ${options.naming === "flag" ? "--no-counter" : "counter: false"}.`),
    );
}
