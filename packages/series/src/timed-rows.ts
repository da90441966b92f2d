import { numberReader, type Scan, timeReader, timeText } from "./cell-readers.ts";
import type { TimeColumns } from "./columns.ts";
import { SUMMARY } from "./dates.ts";
import type { Header } from "./header.ts";
import { readingsOf } from "./numbers.ts";
import { setting } from "./options.ts";
import { quote } from "./quote.ts";
import { placeIn, Records } from "./records.ts";
import { faultAt, filledWidth, type Row } from "./table.ts";

export interface Layout {
  header: Header;
  times: TimeColumns;
  column: number;
  isClean: boolean;
}

/** One pass over a table's body. A row with an offset gets its instant, and any other its wall-clock time. `endMs` holds the length that a row states. */
export function timedRows(scan: Scan, layout: Layout, check: (row: Row) => void, files: string[], fileIndex: number) {
  const { table, options, warnings } = scan;
  const { header, times, column } = layout;
  const readTime = timeReader(scan, times.start, times.end);
  const numbers = numberReader(scan, column, layout.isClean);
  const records = new Records(files);
  const localLines: number[] = [];
  const timeFault = (row: Row) =>
    faultAt(
      table.file,
      row.line,
      `${quote(timeText(row, times.start))} is not a time in this file's form. Write it as 2025-10-14 09:30, or check ` +
        `${setting(options, "dateOrder")} and ${setting(options, "timeColumn")}.`,
    );
  let firstLocal: Row | undefined;
  let firstWithOffset: Row | undefined;
  let stray: Row | undefined;
  for (const row of scan.body()) {
    const time = readTime(row);
    if (!time) {
      const text = timeText(row, times.start);
      if (row.cells.some((cell) => SUMMARY.test(String(cell))) && !/^\d+\D\d+\D\d+\D+\d/.test(text)) continue;
      if (/^\d+[-/.:]\d/.test(text)) throw timeFault(row);
      if (readingsOf(row.cells[column] ?? "")) stray ??= row;
      continue;
    }
    if (stray) throw timeFault(stray);
    if (table.separator && header.width && row.cells.length > header.width && filledWidth(row) > header.width) {
      const message = `the header has ${header.width} cells, and this row has ${row.cells.length}. Put a number with a decimal comma in quotes, or part the cells with ";".`;
      throw faultAt(table.file, row.line, message);
    }
    check(row);
    if (Number.isNaN(time.offsetMs)) firstLocal ??= row;
    else firstWithOffset ??= row;
    if (firstLocal && firstWithOffset && Number.isNaN(time.offsetMs)) localLines.push(row.line);
    records.add(time.wallMs - (time.offsetMs || 0), time.lengthMs, numbers.read(row), placeIn(fileIndex, row.line));
  }
  if (stray)
    warnings.push({ file: table.file, line: stray.line, message: "has no time, and is left out as a footer." });

  // Some exports mark the offset only around a clock change.
  const laterLocal = new Set(localLines);
  const mixedFrom = firstWithOffset?.line ?? Number.POSITIVE_INFINITY;
  const isLocal = (index: number) => {
    if (!firstWithOffset) return true;
    const { line } = records.placeOf(index);
    return line < mixedFrom || laterLocal.has(line);
  };
  return { records, firstLocal, isLocal, isMixed: Boolean(firstLocal && firstWithOffset), cellUnit: numbers.unit() };
}
