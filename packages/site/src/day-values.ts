import type { Day } from "@sunshift/contracts";
import { type Fault, InputError } from "@sunshift/errors";
import { bandsOnSteps, gapsIn, localTime, onSteps, quote, rangeOf, stepStartMs } from "@sunshift/series";
import { formatPath } from "./document.ts";
import type { FileSeries, LoadedSeries } from "./sources.ts";

const MAX_GAPS_SHOWN = 3;

/** A series on a day's steps, or nothing if it has a gap there. A series that the site leaves out is 0. */
export function valuesOn(series: LoadedSeries | undefined, day: Day): number[] | undefined {
  if (series?.form === "file") return onSteps(series.timeline, day);
  if (series?.form === "bands") return bandsOnSteps(series.bands, day, series.holidays);
  return new Array<number>(day.stepCount).fill(series?.value ?? 0);
}

/** Each series on the day's steps. Throws one InputError with the gaps of them all. */
export function requireValues(all: (LoadedSeries | undefined)[], day: Day): number[][] {
  const values = all.map((series) => valuesOn(series, day));
  const faults = all.flatMap((series, index) =>
    series?.form === "file" && !values[index] ? [gapFault(series, day, "Add the values, or choose another date.")] : [],
  );
  if (faults.length > 0) throw new InputError(...faults);
  return values.filter((one) => one !== undefined);
}

export function gapFault(series: FileSeries, day: Day, outcome: string): Fault {
  const time = (ms: number) => localTime(ms, day.timeZone);
  const span = { startMs: day.startMs, endMs: stepStartMs(day, day.stepCount) };
  const gaps = gapsIn(series.timeline, span);
  const shown = gaps.slice(0, MAX_GAPS_SHOWN).map((gap) => `from ${time(gap.startMs)} to ${time(gap.endMs)}`);
  if (gaps.length > shown.length) shown.push(`in ${gaps.length - shown.length} more spans`);

  const range = rangeOf(series.timeline);
  const isBeyond = span.startMs < range.startMs || span.endMs > range.endMs;
  const covers = isBeyond ? ` Its values run from ${time(range.startMs)} to ${time(range.endMs)}.` : "";
  return {
    file: series.files.join(", "),
    message: `${formatPath(series.path)} (column ${quote(series.column)}) has no values ${shown.join(", and ")}.${covers} ${outcome}`,
  };
}
