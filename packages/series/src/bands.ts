import type { Day } from "@sunshift/contracts";
import { stepStartMs } from "./day.ts";
import { clockMinuteAt, DAY_MINUTES, dayClock, formatClock, MINUTE_MS } from "./zone.ts";

/** A value between two clock times, in minutes after 00:00. It wraps past midnight when `to` is not after `from`. */
export interface Band {
  from: number;
  to: number;
  value: number;
}

export interface BandFault {
  /** The index of the band at fault. A hole has none. */
  band?: number;
  message: string;
}

function minutesOf({ from, to }: Band): number[] {
  const length = (to - from + DAY_MINUTES) % DAY_MINUTES || DAY_MINUTES;
  return Array.from({ length }, (_, index) => (from + index) % DAY_MINUTES);
}

/** Every minute of the day must be in exactly one band. */
export function bandFaults(bands: Band[]): BandFault[] {
  const faults: BandFault[] = [];
  const owners = new Array<Band | undefined>(DAY_MINUTES).fill(undefined);
  bands.forEach((band, index) => {
    const minutes = minutesOf(band);
    const other = minutes.map((minute) => owners[minute]).find((owner) => owner !== undefined);
    if (other) {
      const message = `${span(band.from, band.to)} overlaps ${span(other.from, other.to)}. Give each time one band.`;
      faults.push({ band: index, message });
    }
    for (const minute of minutes) owners[minute] ??= band;
  });

  if (bands.length === 0) return [{ message: "has no bands. Add bands that cover the day, or give one number." }];
  for (let from = 0; from < DAY_MINUTES; from++) {
    if (owners[from] || !owners.at(from - 1)) continue;
    let to = from;
    while (!owners[to % DAY_MINUTES]) to++;
    const hole = span(from, to > DAY_MINUTES ? to - DAY_MINUTES : to);
    faults.push({ message: `has no band for ${hole}. Add one: a missing value is never taken as zero.` });
  }
  return faults;
}

const span = (from: number, to: number) => `${formatClock(from)} to ${formatClock(to)}`;

/** Bands without faults, on a day's steps. A step that straddles two bands gets their mean over time. */
export function bandsOnSteps(bands: Band[], day: Day): number[] {
  const byMinute = new Float64Array(DAY_MINUTES);
  for (const band of bands) for (const minute of minutesOf(band)) byMinute[minute] = band.value;

  const clock = dayClock(day.date, day.timeZone);
  return Array.from({ length: day.stepCount }, (_, step) => {
    const startMs = stepStartMs(day, step);
    // Summing differences from the first value keeps a step within one band exact.
    const first = byMinute[clockMinuteAt(clock, startMs)];
    let excess = 0;
    for (let minute = 1; minute < day.stepMinutes; minute++) {
      excess += byMinute[clockMinuteAt(clock, startMs + minute * MINUTE_MS)] - first;
    }
    return first + excess / day.stepMinutes;
  });
}
