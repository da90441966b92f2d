import { conditionsOf } from "./columns.ts";
import { parseDate } from "./dates.ts";
import { NEM_ZONE } from "./markets.ts";
import { type SeriesOptions, setting } from "./options.ts";
import { quote } from "./quote.ts";
import { type Part, placeIn, Records } from "./records.ts";
import { faultAt, listNames, matchesOf, type Row, type Table, textAt } from "./table.ts";
import { zoneInWords } from "./table-part.ts";
import { unitOf } from "./unit-choice.ts";
import { unitIn } from "./units.ts";
import { DAY_MINUTES, MINUTE_MS } from "./zone.ts";

const MARKET_OFFSET_MS = 600 * MINUTE_MS;
/** The cells of a 200 record. */
const [NMI, SUFFIX, UNIT, MINUTES] = [1, 4, 7, 8];

export function isNem12(head: Row[]): boolean {
  return head.some(
    (row, index) =>
      textAt(row, 0) === "200" && head[index + 1]?.cells.length > 24 && textAt(head[index + 1], 0) === "300",
  );
}

/** One channel of an Australian meter file: a 200 record opens it, each 300 is a day, and a 400 grades part of one. */
export function nem12Part(table: Table, options: SeriesOptions, files: string[], fileIndex: number): Part {
  const { file } = table;
  const chosen = channelOf(table, options);
  const column = textAt(chosen, SUFFIX);
  const unitFor = (row: Row) => unitOf([textAt(row, UNIT)], false, options, { file, line: row.line, column });
  const unit = unitFor(chosen);
  const records = new Records(files);
  const days = new Map<number, { from: number; count: number; updated: string }>();
  let channel: Row | undefined;
  let day: { from: number; count: number } | undefined;
  for (const row of table.rows()) {
    const kind = textAt(row, 0);
    if (kind === "200") {
      channel = [NMI, SUFFIX].every((cell) => textAt(row, cell) === textAt(chosen, cell)) ? row : undefined;
      day = undefined;
      if (channel && unitFor(row)?.name !== unit?.name) {
        throw faultAt(
          file,
          row.line,
          `channel ${quote(column)} changes its unit. Split the file here, and list both parts.`,
        );
      }
    } else if (kind === "400" && day && textAt(row, 3).startsWith("N")) {
      const [first, last] = [Math.max(1, Number(row.cells[1])), Math.min(day.count, Number(row.cells[2]))];
      if (first <= last) records.values.fill(Number.NaN, day.from + first - 1, day.from + last);
    } else if (kind === "300" && channel) {
      const minutes = Number(channel.cells[MINUTES]);
      const count = DAY_MINUTES / minutes;
      const midnightMs = parseDate(textAt(row, 1), () => "ymd") - MARKET_OFFSET_MS;
      const quality = textAt(row, 2 + count);
      if (Number.isNaN(midnightMs) || !Number.isInteger(minutes) || count < 1 || !/^[AEFNSV]\d*$/.test(quality)) {
        const message = `is not a date and a day of ${quote(textAt(channel, MINUTES))}-minute values with a quality flag. Export the file again.`;
        throw faultAt(file, row.line, message);
      }
      // A day may be sent again with corrections, and the latest stands.
      const earlier = days.get(midnightMs);
      const updated = textAt(row, 5 + count);
      day = undefined;
      if (earlier && earlier.updated > updated) continue;
      if (earlier) records.startMs.fill(Number.NaN, earlier.from, earlier.from + earlier.count);
      day = { from: records.length, count };
      days.set(midnightMs, { ...day, updated });
      for (let index = 0; index < count; index++) {
        const text = textAt(row, 2 + index);
        if (!/^-?(\d+(\.\d*)?|\.\d+)?$/.test(text))
          throw faultAt(file, row.line, `${quote(text)} is not a number. Correct it.`);
        const startMs = midnightMs + index * minutes * MINUTE_MS;
        const value = text === "" || quality.startsWith("N") ? Number.NaN : Number(text);
        records.add(startMs, startMs + minutes * MINUTE_MS, value, placeIn(fileIndex, row.line));
      }
    }
  }
  records.retain((index) => !Number.isNaN(records.startMs[index]));
  const zone = zoneInWords(NEM_ZONE, NEM_ZONE, options);
  return { records, unit, stamp: "start", format: "NEM12", column, zone, timeZone: NEM_ZONE, warnings: [] };
}

function channelOf(table: Table, options: SeriesOptions): Row {
  const byName = new Map<string, Row>();
  for (const row of table.rows()) {
    const name = `${textAt(row, NMI)} ${textAt(row, SUFFIX)}`;
    if (textAt(row, 0) === "200" && !byName.has(name)) byName.set(name, row);
  }
  const all = [...byName.values()];
  const conditions = conditionsOf(options, table.file);
  const meters = all.filter((row) =>
    conditions.every(([name, value]) => /^nmi$/i.test(name) && textAt(row, NMI) === value),
  );
  const suffixes = meters.map((row) => textAt(row, SUFFIX));
  const found =
    options.column === undefined
      ? meters.filter((row) => unitIn(textAt(row, UNIT), "power"))
      : matchesOf(suffixes, options.column).map((index) => meters[index]);
  if (found.length === 1) return found[0];
  const hasMeters = conditions.length > 0 || new Set(all.map((row) => textAt(row, NMI))).size > 1;
  const message =
    `has the meters and channels ${listNames([...byName.keys()])}. Name a channel with ${setting(options, "column", "E1")} ` +
    `(E is import, B is export)${hasMeters ? `, and a meter with ${setting(options, "where", "NMI=…")}` : ""}.`;
  throw faultAt(table.file, all[0].line, message);
}
