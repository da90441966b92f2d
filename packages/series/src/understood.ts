import type { SeriesOptions, Understood } from "./options.ts";
import type { Part } from "./records.ts";
import type { Timeline } from "./timeline.ts";
import { MINUTE_MS } from "./zone.ts";

const MAX_RESOLUTIONS_SHOWN = 4;
const SEPARATOR_NAMES = new Map(
  Object.entries({ ",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space" }),
);

export interface FileReading extends Omit<Part, "records" | "warnings"> {
  encoding: string;
  separator: string | undefined;
  rows: number;
}

export function understoodOf(
  readings: FileReading[],
  timeline: Timeline,
  filledGaps: number,
  { counter }: SeriesOptions,
): Understood {
  const each = (word: (reading: FileReading) => string | undefined) =>
    [...new Set(readings.map(word))].filter(Boolean).join("; ");
  const separator = each(
    (reading) => reading.separator && (SEPARATOR_NAMES.get(reading.separator) ?? reading.separator),
  );
  const { timeZone } = readings[0];
  return {
    format: each(({ format }) => format),
    encoding: each(({ encoding }) => encoding.replace(/^utf.*/, (name) => name.toUpperCase())),
    ...(separator === "" ? {} : { separator }),
    column: each(({ column }) => column),
    zone: each(({ zone }) => zone),
    ...(timeZone === undefined ? {} : { timeZone }),
    unit: each(({ unit }) => {
      if (!unit) return "as it stands, times scale";
      return unit.measure === "energy" ? `${unit.name} ${counter ? "on a counter" : "per interval"}` : unit.name;
    }),
    stamp: each(({ stamp }) => stamp),
    resolutions: resolutionsIn(timeline),
    rows: readings.reduce((sum, { rows }) => sum + rows, 0),
    filledGaps,
  };
}

/** The commonest lengths of interval, the commonest first. */
function resolutionsIn({ startMs, endMs }: Timeline): string[] {
  const counts = new Map<number, number>();
  for (let index = 0; index < startMs.length; index++) {
    const exactMs = endMs[index] - startMs[index];
    const grainMs = exactMs < MINUTE_MS ? 1000 : MINUTE_MS;
    const ms = Math.round(exactMs / grainMs) * grainMs;
    counts.set(ms, (counts.get(ms) ?? 0) + 1);
  }
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MAX_RESOLUTIONS_SHOWN);
  return commonest.map(([ms]) => (ms < MINUTE_MS ? `${ms / 1000} s` : `${ms / MINUTE_MS} min`));
}
