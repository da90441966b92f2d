import { InputError } from "@sunshift/errors";
import { type SeriesOptions, setting } from "./options.ts";
import type { Records } from "./records.ts";
import { DAY_MS, type DayClock, dayClock, MINUTE_MS } from "./zone.ts";

const LATE_MS = 120 * MINUTE_MS;
const wallText = (wallMs: number) => new Date(wallMs).toISOString().slice(0, 16).replace("T", " ");

/** Turns a file that has its newest row first. Which pass of a repeated hour a row is in shows only in their order. */
export function oldestFirst(records: Records): void {
  let rises = 0;
  for (let index = 1; index < records.length; index++)
    rises += Math.sign(records.startMs[index] - records.startMs[index - 1]);
  if (rises < 0) records.reverse();
}

/** Some meters end a day with 00:00 under that same day's date. Gives whether this one does. */
export function moveClosingMidnights({ startMs, length }: Records): boolean {
  let isMoved = false;
  for (let index = 1; index < length; index++) {
    if (startMs[index] % DAY_MS !== 0) continue;
    const closeMs = startMs[index] + DAY_MS;
    const follows = startMs[index - 1] < closeMs && startMs[index - 1] >= closeMs - LATE_MS;
    if (!follows || (index + 1 < length && startMs[index + 1] <= closeMs)) continue;
    startMs[index] = closeMs;
    isMoved = true;
  }
  return isMoved;
}

/** Turns wall-clock starts into instants, but for the rows that `isLocal` rules out. */
export function toInstants(
  records: Records,
  timeZone: string,
  isLocal: (index: number) => boolean,
  options: SeriesOptions,
) {
  const { startMs, values, length } = records;
  const repeated = new Set<number>();
  let clock: DayClock | undefined;
  let lastWallMs = Number.NaN;
  let hasGoneBack = false;
  for (let index = 0; index < length; index++) {
    if (!isLocal(index)) continue;
    const wallMs = startMs[index];
    if (!clock || wallMs < clock.wallMidnightMs || wallMs >= clock.wallMidnightMs + DAY_MS) {
      clock = dayClock(wallText(wallMs).slice(0, 10), timeZone);
    }
    const beforeMs = wallMs - clock.offsetBeforeMs;
    const afterMs = wallMs - clock.offsetAfterMs;
    const isBefore = beforeMs >= clock.startMs && beforeMs < clock.changeMs;
    const isAfter = afterMs >= clock.changeMs && afterMs < clock.endMs;
    // An interval that ends as the clocks change may be stamped by the old clock.
    const endsAtChange = options.stamp === "end" && beforeMs === clock.changeMs && !repeated.has(wallMs);

    if (isBefore && isAfter) {
      hasGoneBack ||= wallMs < lastWallMs;
      startMs[index] = hasGoneBack || repeated.has(wallMs) ? afterMs : beforeMs;
      repeated.add(wallMs);
    } else if (endsAtChange && (isAfter ? startMs[index + 1] <= wallMs : !Number.isNaN(values[index]))) {
      startMs[index] = beforeMs;
      repeated.add(wallMs);
    } else if (isBefore || isAfter) {
      startMs[index] = isBefore ? beforeMs : afterMs;
      hasGoneBack = false;
    } else if (values[index]) {
      const message =
        `${wallText(wallMs)} does not exist in ${timeZone}, whose clocks skip it. If the file keeps one offset all ` +
        `year, give ${setting(options, "timeZone")} a fixed zone, such as UTC, or Etc/GMT-1 for UTC+1.`;
      throw new InputError(records.fault(index, message));
    } else startMs[index] = Number.NaN;
    lastWallMs = wallMs;
  }
}
