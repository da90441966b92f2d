import type { Fault } from "@sunshift/errors";
import { timeText } from "./cell-readers.ts";
import { timeColumnsOf, valueColumnOf } from "./columns.ts";
import { type Header, headerOf } from "./header.ts";
import { moveClosingMidnights, oldestFirst, toInstants } from "./local-times.ts";
import { marketOf, NEM_ZONE, zoneNamedIn } from "./markets.ts";
import { type SeriesOptions, setting } from "./options.ts";
import { quote } from "./quote.ts";
import type { Part, Records } from "./records.ts";
import { selectionOf, UNIT_COLUMN } from "./selection.ts";
import { faultAt, type Row, type Table, textAt } from "./table.ts";
import { timedRows } from "./timed-rows.ts";
import { unitOf } from "./unit-choice.ts";
import { DAY_MS, MINUTE_MS } from "./zone.ts";
import { doubtSiteZone, zoneNotedIn, zoneNoteOf } from "./zone-notes.ts";

const ISO_WITH_OFFSET = /^\d{4}-\d\d-\d\d[T ]\d\d:[\d:.]+ ?(Z|[+-][\d:]+)$/i;

/** A table with a row for each interval. */
export function tablePart(table: Table, head: Row[], given: SeriesOptions, files: string[], fileIndex: number): Part {
  const { file } = table;
  const header = headerOf(head, file);
  const market = marketOf(header, given);
  const options: SeriesOptions = {
    ...given,
    column: given.column ?? market.column,
    timeColumn: given.timeColumn ?? market.timeColumn,
    dateOrder: given.dateOrder ?? market.dateOrder ?? orderNamedIn(header.names[header.timeColumn]),
  };
  const warnings: Fault[] = [];
  const times = timeColumnsOf(header, options, file);
  const { start, end } = times;
  const selection = selectionOf({ table, options, warnings }, header, market.format);
  const column = valueColumnOf(
    header,
    [start.date, start.clock, end?.date, end?.clock, ...selection.columns],
    options,
    file,
  );
  const [firstRow] = header.sample;
  function* body() {
    for (const row of table.rows()) if (row.line >= firstRow.line && selection.has(row)) yield row;
  }
  const isClean = /^time$/i.test(header.names[start.date]) && ISO_WITH_OFFSET.test(textAt(firstRow, start.date));
  const scan = { table, body, options, warnings };
  const read = timedRows(scan, { header, times, column, isClean }, selection.requireOneEntity, files, fileIndex);
  const { records, firstLocal } = read;
  if (records.length === 0 && selection.columns.length > 0) throw selection.noRowsFault();
  if (records.length === 0) throw faultAt(file, header.line, `has no times. Check ${setting(options, "timeColumn")}.`);

  oldestFirst(records);
  const closesDays = firstLocal !== undefined && !read.isMixed && moveClosingMidnights(records);
  const isRanged = records.endMs[0] > 0 || records.endMs[1] > 0;
  let stamp =
    isRanged || options.counter ? "start" : (options.stamp ?? market.stamp ?? (times.isEnd ? "end" : undefined));
  if (!stamp && firstLocal && runsLikeEnds(records)) {
    const choice = `${setting(options, "stamp", "end")} or ${setting(options, "stamp", "start")}`;
    const message = `the times run from ${quote(timeText(firstLocal, start))} to a midnight, as if each marked its interval's end.`;
    const has2400 = header.sample.some((row) => /\b24:00/.test(timeText(row, start).replace(/:24:00/, "")));
    if (!has2400 && !closesDays) throw faultAt(file, firstLocal.line, `${message} Say which with ${choice}.`);
    warnings.push({ file, line: firstLocal.line, message: `${message} They are read so. Settle it with ${choice}.` });
    stamp = "end";
  }

  const timeName = `${header.names[start.date]} ${header.names[start.clock ?? -1] ?? ""}`;
  const note = zoneNoteOf(header);
  const ownZone = market.timeZone ?? zoneNamedIn(timeName) ?? (options.timeZone ? undefined : zoneNotedIn(note));
  // A site's zone says nothing about the odd row that has lost its offset.
  const timeZone = firstLocal && (ownZone ?? options.timeZone ?? (read.isMixed ? undefined : options.siteTimeZone));
  if (firstLocal) {
    if (!timeZone) {
      const message = `time ${quote(timeText(firstLocal, start))} has no offset, so its zone is unknown. Give it with ${setting(options, "timeZone", "Europe/Berlin")} or the like.`;
      throw faultAt(file, firstLocal.line, message);
    }
    if (!ownZone && !options.timeZone) {
      const place = { file, line: header.line };
      warnings.push(...doubtSiteZone(`${timeName} ${note}`, timeZone, records.startMs[0], place, options));
    }
    toInstants(records, timeZone, read.isLocal, { ...options, stamp });
  }
  for (let index = 0; index < records.length; index++) records.endMs[index] += records.startMs[index];
  records.retain((index) => !Number.isNaN(records.startMs[index]));
  if (market.isOnChange && !options.counter) holdZeros(records);

  const name = header.names[column] || `#${column + 1}`;
  const unitColumn = header.names.findIndex((each) => UNIT_COLUMN.test(each));
  const [firstSelected] = body();
  const hints = [
    market.units?.get(name.toUpperCase()) ?? name,
    read.cellUnit,
    textAt(firstSelected, unitColumn),
    unitTitleOf(header),
  ];
  return {
    records,
    unit: unitOf(hints, isClean, options, { file, line: header.line, column: name }),
    stamp: stamp ?? "start",
    format: market.format ?? table.format,
    column: name,
    zone: zoneInWords(timeZone, ownZone, options),
    timeZone,
    warnings,
  };
}

/** An inverter's 0 at dusk stands until its next row. Rows on a whole minute are statistics, which skip only outages. */
function holdZeros({ startMs, endMs, values, length }: Records): void {
  for (let index = 0; index + 1 < length; index++) {
    const isHeld = values[index] === 0 && startMs[index] % MINUTE_MS !== 0;
    if (isHeld && startMs[index + 1] - startMs[index] <= DAY_MS) endMs[index] = startMs[index + 1];
  }
}

function orderNamedIn(name: string): "dmy" | "mdy" | undefined {
  if (/\b(dd|tt|jj)\W?mm\W?[yja]{2}/i.test(name)) return "dmy";
  return /\bmm\W?dd\W?yy/i.test(name) ? "mdy" : undefined;
}

function unitTitleOf({ titles }: Header): string {
  const lines = titles.map(({ cells }) => cells.join(" ").replace(/^[#\s]+/, ""));
  return lines.find((line) => UNIT_COLUMN.test(line) || /\b(values|prices|werte) in /i.test(line)) ?? "";
}

/** Whole days whose first time is one interval after midnight, and whose last is a midnight. */
function runsLikeEnds({ startMs, length }: Records): boolean {
  const firstMs = startMs[0] % DAY_MS;
  return length > 2 && firstMs > 0 && firstMs === startMs[1] - startMs[0] && startMs[length - 1] % DAY_MS === 0;
}

export function zoneInWords(used: string | undefined, own: string | undefined, { timeZone }: SeriesOptions): string {
  if (used === undefined) return "the offsets in the file";
  if (own === undefined) return timeZone === undefined ? `${used}, the site's zone` : used;
  const unused = timeZone !== undefined && timeZone !== own ? ` (${timeZone} is not used)` : "";
  return `${own === NEM_ZONE ? "market time, UTC+10 all year" : own}, as the file's form says${unused}`;
}
