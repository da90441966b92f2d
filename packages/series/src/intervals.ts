import { InputError } from "@sunshift/errors";
import { quote } from "./quote.ts";
import { columnIndex, listColumns, type Table } from "./table.ts";
import { parseTimestamp, timestampFault } from "./timestamps.ts";

/** A value that holds from `startMs` up to `endMs`, and where it was read. NaN is a cell with no value. */
export interface Interval {
  startMs: number;
  endMs: number;
  value: number;
  file: string;
  line: number;
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const NO_VALUE = /^(|-|nan|null|none|#?n\/?a)$/i;
/** This many equal spacings in a row are a resolution. Fewer, if wider than their neighbours, are missing rows. */
const STEADY_ROWS = 12;

/** The named column or, with no name, the only one beside `time`. */
export function valueColumn(table: Table, name: string | undefined): number {
  if (name !== undefined) return columnIndex(table, name);
  if (table.header.cells.length === 2) return 1 - columnIndex(table, "time");
  const message = `has the columns ${listColumns(table.header)}. Name the one to read with the key column.`;
  throw new InputError({ file: table.file, line: table.header.line, message });
}

/** One column's intervals in time order, whatever the order of the rows. */
export function intervalsOf(table: Table, column: number): Interval[] {
  const { file } = table;
  const timeColumn = columnIndex(table, "time");
  const stamped = table.rows.map(({ line, cells }): Interval => {
    const startMs = parseTimestamp(cells[timeColumn]);
    if (startMs === undefined) throw new InputError({ file, line, message: timestampFault(cells[timeColumn]) });
    return { startMs, endMs: startMs, value: parseValue(cells[column], file, line), file, line };
  });
  const intervals = withoutRepeats(stamped.sort((a, b) => a.startMs - b.startMs));
  if (intervals.length < 2) {
    throw new InputError({ file, message: "needs at least two rows, so that the length of an interval can be told." });
  }

  const spacingsMs = intervals.slice(1).map((next, index) => next.startMs - intervals[index].startMs);
  const resolutionsMs = resolutionsOf(spacingsMs);
  intervals.forEach((interval, index) => {
    const resolutionMs = resolutionsMs[Math.min(index, spacingsMs.length - 1)];
    // A logger's stamps wander by seconds. Only a wait nearer to two intervals than to one is a missing row.
    const reachesNext = index < spacingsMs.length && spacingsMs[index] < 1.5 * resolutionMs;
    interval.endMs += reachesNext ? spacingsMs[index] : resolutionMs;
  });
  return intervals;
}

function parseValue(text: string, file: string, line: number): number {
  const value = Number(text);
  if (NUMBER.test(text) && Number.isFinite(value)) return value;
  if (NO_VALUE.test(text)) return Number.NaN;
  const message = `${quote(text)} is not a number. Write it as 1234.5, with no unit, or leave the cell empty for a gap.`;
  throw new InputError({ file, line, message });
}

function withoutRepeats(sorted: Interval[]): Interval[] {
  const kept: Interval[] = [];
  for (const interval of sorted) {
    const last = kept.at(-1);
    if (last?.startMs !== interval.startMs) kept.push(interval);
    else if (Number.isNaN(last.value)) kept[kept.length - 1] = interval;
    else if (interval.value !== last.value && !Number.isNaN(interval.value)) {
      const message = `repeats the time of line ${last.line} with another value. Remove one, or correct its offset.`;
      throw new InputError({ file: interval.file, line: interval.line, message });
    }
  }
  return kept;
}

/** The resolution at each row. Markets change theirs from one day to the next, so a file may have several. */
function resolutionsOf(spacingsMs: number[]): number[] {
  const steadyMs = new Array<number | undefined>(spacingsMs.length).fill(undefined);
  for (let from = 0, to = 0; from < spacingsMs.length; from = to) {
    while (spacingsMs[to] === spacingsMs[from]) to++;
    if (to - from >= STEADY_ROWS) steadyMs.fill(spacingsMs[from], from, to);
  }
  if (steadyMs.every((ms) => ms === undefined)) {
    // The lower quartile: missing rows only ever widen a spacing, and a stray stamp narrows few.
    const usualMs = Float64Array.from(spacingsMs).sort()[(spacingsMs.length - 1) >> 2];
    return spacingsMs.map(() => usualMs);
  }
  // Between two steady stretches the finer one counts, so that doubt shows as a gap.
  const before = carriedForward(steadyMs);
  const after = carriedForward(steadyMs.toReversed()).reverse();
  return before.map((ms, index) => Math.min(ms, after[index]));
}

function carriedForward(values: (number | undefined)[]): number[] {
  let last = Number.POSITIVE_INFINITY;
  return values.map((value) => {
    last = value ?? last;
    return last;
  });
}
