import { InputError } from "@sunshift/errors";
import { readingsOf } from "./numbers.ts";
import { quote } from "./quote.ts";
import { faultAt, filledWidth, HEAD_ROWS, type Row, textAt } from "./table.ts";
import { stampKind } from "./timestamps.ts";
import { isOnlyUnit } from "./units.ts";

/** Titles hold dates too, but seldom in this many rows running. */
const RUN_ROWS = 4;
const MAX_TIME_COLUMN = 64;
const CHANNEL_TYPE = /^(analog|status|counter)$/i;

/** A table's first rows, cut where its values begin. */
export interface Header {
  /** The line of the names, or of the first values if there are none. */
  line: number;
  /** Each column's name, with its cell of a unit row. */
  names: string[];
  titles: Row[];
  sample: Row[];
  /** The first column that holds times. */
  timeColumn: number;
  /** How many cells a row may have, if the file has a header. */
  width: number | undefined;
}

export function headerOf(head: Row[], file: string): Header {
  if (head.length === 0)
    throw new InputError({ file, message: "is empty. It needs a header and a row for each interval." });
  const kinds = head.map(({ cells }) => cells.slice(0, MAX_TIME_COLUMN).map(stampKind));
  const runs = [runOf(kinds, "text"), runOf(kinds, "number")];
  const run = runs.find(({ length }) => length >= RUN_ROWS) ?? (runs[0].length >= runs[1].length ? runs[0] : runs[1]);
  const hasNumber = (row: Row) => row.cells.some((cell) => readingsOf(cell));
  if (run.length === 0) {
    const row = head.find((each) => /^\d/.test(textAt(each, 0))) ?? head.find(hasNumber) ?? head[0];
    const message = `found no time in ${quote(row.cells.join(","))}, nor elsewhere in the first ${HEAD_ROWS} rows. Give each row a date and time, such as 2025-10-14 09:30.`;
    throw faultAt(file, row.line, message);
  }

  // A row with a faulty time is still a row of values, to be refused as one and not passed over as a title.
  const isValues = (index: number) =>
    kinds[index][run.column] !== undefined ||
    (hasNumber(head[index]) && (/^\d.*\d/.test(textAt(head[index], run.column)) || kinds[index - 1]?.[run.column]));
  let first = run.from;
  while (first > 0 && isValues(first - 1)) first--;

  const sample = head.slice(first);
  const above = head.slice(0, first);
  const others = (row: Row) => row.cells.filter((cell, column) => cell !== "" && column !== run.column).map(String);
  const candidates = above.filter((row) => others(row).some((cell) => !CHANNEL_TYPE.test(cell)));
  const [before, last] = [candidates.at(-2), candidates.at(-1)];
  const isUnitRow =
    last !== undefined &&
    before !== undefined &&
    filledWidth(before) >= filledWidth(last) &&
    others(last).every((cell) => isOnlyUnit(cell) || /^\W?(dd|mm|yy|hh)/i.test(cell)) &&
    !/^(time|date|timestamp)$/i.test(textAt(last, run.column));
  const named = isUnitRow ? before : last;
  const names = Array.from({ length: Math.max(named?.cells.length ?? 0, sample[0].cells.length) }, (_, column) =>
    `${named ? textAt(named, column) : ""} ${isUnitRow ? bracketed(textAt(last, column)) : ""}`.trim(),
  );
  const titles = above.filter((row) => row !== named && row !== last);
  return {
    line: (named ?? sample[0]).line,
    names,
    titles,
    sample,
    timeColumn: run.column,
    width: named && filledWidth(named),
  };
}

const bracketed = (unit: string) => (unit === "" || /^[[(]/.test(unit) ? unit : `[${unit}]`);

/** The first full run of times in one column or, in a short file, the longest. */
function runOf(kinds: (string | undefined)[][], kind: string) {
  let best = { from: 0, column: 0, length: 0 };
  kinds.forEach((row, from) => {
    for (let column = 0; column < row.length; column++) {
      let length = 0;
      while (length < RUN_ROWS && kinds[from + length]?.[column] === kind) length++;
      if (length > best.length) best = { from, column, length };
    }
  });
  return best;
}
