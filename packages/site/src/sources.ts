import { type Fault, InputError } from "@sunshift/errors";
import { type Band, intervalsOf, quote, type Table, type Timeline, timelineOf, valueColumn } from "@sunshift/series";
import { formatPath, type Path } from "./document.ts";
import { type FileSource, MAX_MAGNITUDE, type SeriesSource } from "./fields.ts";
import { type Measure, scaleForHeader } from "./header-unit.ts";
import type { Outline } from "./outline.ts";

export interface FileSeries {
  form: "file";
  path: Path;
  files: string[];
  column: string;
  /** Already scaled. */
  timeline: Timeline;
}

export type LoadedSeries =
  | { form: "number"; path: Path; value: number }
  | { form: "bands"; path: Path; bands: Band[]; holidays: string[] }
  | FileSeries;

interface Slot {
  path: Path;
  measure: Measure;
  source: SeriesSource | undefined;
}

function slotsOf({ grid, baseLoadKw, renewables }: Outline): Slot[] {
  return [
    { path: ["grid", "buyPerKwh"], measure: "price", source: grid?.buyPerKwh },
    { path: ["grid", "sellPerKwh"], measure: "price", source: grid?.sellPerKwh },
    { path: ["grid", "buyForecastPerKwh"], measure: "price", source: grid?.buyForecastPerKwh },
    { path: ["grid", "sellForecastPerKwh"], measure: "price", source: grid?.sellForecastPerKwh },
    { path: ["baseLoadKw"], measure: "power", source: baseLoadKw },
    ...renewables.flatMap((renewable, index): Slot[] => [
      { path: ["renewables", index, "measuredKw"], measure: "power", source: renewable?.measuredKw },
      { path: ["renewables", index, "forecastKw"], measure: "power", source: renewable?.forecastKw },
    ]),
  ];
}

/** Every series that the outline names, by its key, reading each file once. */
export async function loadSources(outline: Outline, read: (name: string) => Promise<Table>) {
  const tables = new Map<string, Promise<Table>>();
  const tableOf = (name: string) => {
    const table = tables.get(name) ?? read(name);
    tables.set(name, table);
    return table;
  };

  const series = new Map<string, LoadedSeries>();
  const faults: Fault[] = [];
  for (const { path, measure, source } of slotsOf(outline)) {
    if (source === undefined) continue;
    const key = formatPath(path);
    if (typeof source === "number") series.set(key, { form: "number", path, value: source });
    else if (Array.isArray(source)) series.set(key, { form: "bands", path, bands: source, holidays: outline.holidays });
    else {
      try {
        const parts: Table[] = [];
        for (const name of new Set([source.file].flat())) parts.push(await tableOf(name));
        series.set(key, fileSeries(parts, source, path, measure));
      } catch (thrown) {
        if (!(thrown instanceof InputError)) throw thrown;
        faults.push(...thrown.faults);
      }
    }
  }
  return { series, faults };
}

function fileSeries(tables: Table[], source: FileSource, path: Path, measure: Measure): FileSeries {
  const key = formatPath(path);
  const intervals = tables.flatMap((table) => {
    const column = valueColumn(table, source.column);
    const header = table.header.cells[column];
    const scale = source.scale === undefined ? scaleForHeader(header, measure) : undefined;
    if (scale) {
      const message =
        `column ${quote(header)} does not seem to be in ${measure === "power" ? "kW" : "currency per kWh"}. ` +
        `Give ${key} a scale: ${scale} to convert it, or 1 to take it as it stands.`;
      throw new InputError({ file: table.file, line: table.header.line, message });
    }
    return intervalsOf(table, column);
  });

  for (const interval of intervals) {
    interval.value = interval.value * (source.scale ?? 1) + source.plus;
    if (Math.abs(interval.value) > MAX_MAGNITUDE) {
      const message = `gives ${key} the value ${interval.value}, which cannot be real. Empty the cell, or check scale.`;
      throw new InputError({ file: interval.file, line: interval.line, message });
    }
  }

  const [first] = tables;
  const column = first.header.cells[valueColumn(first, source.column)];
  const timeline = timelineOf(intervals);
  if (timeline.values.length === 0) {
    throw new InputError({
      file: first.file,
      message: `column ${quote(column)} has no values. Name another for ${key}.`,
    });
  }
  return { form: "file", path, files: tables.map(({ file }) => file), column, timeline };
}

/** The least and the greatest value. */
export function extremesOf(series: LoadedSeries): { min: number; max: number } {
  if (series.form === "number") return { min: series.value, max: series.value };
  let min = Number.POSITIVE_INFINITY;
  let max = Number.NEGATIVE_INFINITY;
  for (const value of series.form === "file" ? series.timeline.values : series.bands.map((band) => band.value)) {
    min = Math.min(min, value);
    max = Math.max(max, value);
  }
  return { min, max };
}
