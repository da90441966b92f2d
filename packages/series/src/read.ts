import { decode } from "./decode.ts";
import { intervalsOf, valueColumn } from "./intervals.ts";
import type { ReadSeries, SeriesFile, SeriesOptions } from "./options.ts";
import { parseTable } from "./table.ts";
import { timelineOf } from "./timeline.ts";

/** One series from its files, in kW or currency per kWh. */
export async function readSeries(files: SeriesFile[], options: SeriesOptions): Promise<ReadSeries> {
  const tables = files.map(({ name, bytes }) => parseTable(decode(bytes, name), name));
  const intervals = tables.flatMap((table) => intervalsOf(table, valueColumn(table, options.column)));
  for (const interval of intervals) interval.value = interval.value * (options.scale ?? 1) + (options.plus ?? 0);
  const understood = {
    format: "CSV",
    encoding: "UTF-8",
    column: tables[0].header.cells[valueColumn(tables[0], options.column)],
    zone: "the offsets in the file",
    unit: options.as === "power" ? "kW" : "per kWh",
    stamp: "start",
    resolutions: [...new Set(intervals.map(({ startMs, endMs }) => `${(endMs - startMs) / 60_000} min`))],
    rows: intervals.length,
    filledGaps: 0,
  };
  return { timeline: timelineOf(intervals), warnings: [], understood };
}
