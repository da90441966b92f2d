import { InputError, messageOf } from "@sunshift/errors";
import { parse } from "csv-parse/sync";
import { countLines, readText } from "./decode.ts";
import { quote } from "./quote.ts";

const MAX_MEGABYTES = 64;
/** Two years of one-minute values. */
const MAX_LINES = 1_100_000;

export interface Row {
  line: number;
  cells: string[];
}

/** A file's cells as text. Every row has at least as many cells as the header. */
export interface Table {
  file: string;
  header: Row;
  rows: Row[];
}

export async function readTable(file: string): Promise<Table> {
  return parseTable(await readText(file, MAX_MEGABYTES), file);
}

export function parseTable(text: string, file: string): Table {
  if (countLines(text) > MAX_LINES) {
    const message = `has more than the limit of ${MAX_LINES} lines. Split it, and list the parts under file.`;
    throw new InputError({ file, message });
  }
  const firstLine = /\S.*/.exec(text)?.[0] ?? "";
  if (!firstLine.includes(",") && /[;\t|]/.test(firstLine)) {
    const message = "is not separated by commas, and other separators are not read yet. Save it with commas.";
    throw new InputError({ file, message });
  }

  const all = rowsOf(text, file);
  const header = all.shift();
  if (!header) throw new InputError({ file, message: "is empty. It needs a header and a row for each interval." });
  header.cells = header.cells.slice(0, header.cells.findLastIndex((cell) => cell !== "") + 1);
  const table = { file, header, rows: all };
  // A title row shows as a header without this column, which says more than a count of cells would.
  columnIndex(table, "time");

  const width = header.cells.length;
  const ragged = all.find(({ cells }) => cells.length < width || cells.findLastIndex((cell) => cell !== "") >= width);
  if (ragged) {
    const mend =
      ragged.cells.length > width ? "Write numbers as 1234.5, with no comma." : "Complete or remove the row.";
    const message = `the header has ${width} cells, and this row has ${ragged.cells.length}. ${mend}`;
    throw new InputError({ file, line: ragged.line, message });
  }
  return table;
}

function rowsOf(text: string, file: string): Row[] {
  let records: string[][];
  try {
    records = parse(text, { relax_column_count: true, relax_quotes: true, record_delimiter: "\n" });
  } catch (thrown) {
    throw new InputError({
      file,
      message: `is not valid CSV: ${quote(messageOf(thrown))}. Check its quotation marks.`,
    });
  }
  // Lines are counted here because the parser's own count costs an object for each row.
  const rows: Row[] = [];
  let line = 1;
  for (const record of records) {
    const cells = record.map((cell) => cell.trim());
    if (cells.some((cell) => cell !== "")) rows.push({ line, cells });
    line += record.reduce((lines, cell) => lines + countLines(cell) - 1, 1);
  }
  return rows;
}

/** Finds a column by its name, in any case unless that is ambiguous. */
export function columnIndex({ file, header }: Table, name: string): number {
  const where = (test: (cell: string) => boolean) => header.cells.flatMap((cell, index) => (test(cell) ? [index] : []));
  const exact = where((cell) => cell === name);
  const found = exact.length > 0 ? exact : where((cell) => cell.toLowerCase() === name.toLowerCase());
  if (found.length === 1) return found[0];
  const message =
    found.length === 0
      ? `has no column ${quote(name)}. The first row must name the columns, and it has ${listColumns(header)}.`
      : `has ${found.length} columns named ${quote(name)}. Rename all but one.`;
  throw new InputError({ file, line: header.line, message });
}

export function listColumns(header: Row): string {
  return header.cells.slice(0, 12).map(quote).join(", ") + (header.cells.length > 12 ? " and more" : "");
}
