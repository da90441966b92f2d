import { type DateOrder, parseDate } from "./dates.ts";
import type { Cell } from "./table.ts";
import { DAY_MS, MINUTE_MS } from "./zone.ts";

/** A time as written. `offsetMs` is NaN for a local time. */
export interface Stamp {
  wallMs: number;
  offsetMs: number;
}

const MAX_STAMP_CHARACTERS = 100;
const CLOCK =
  /^(\d\d?)[:.h](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?|uhr|h)?\s*\(?([a-z]{1,4})?\s*(?:([+-])(\d\d?)(?::?([0-5]\d))?)?\)?(?:\[[\w/+-]+\])?$/i;
const CLOCK_START = /(?:T|_|,?\s+(?:at |um |- )?)(?=\d\d?(?:[:h]\d\d|\.\d\d(?:\.\d\d)?$|\s?[ap]m$))/i;
const COMPACT = /^((?:19|2[01])\d{6})[T :]?(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})?$/;
const RANGE = /^(.*?\d[:.]\d\d.*?)(?:\s+(?:[-–—]|to|bis)\s+|[–—]|\/(?=\d{4}-))(.+)$/;
const CLOCK_RANGE = /^((?:.*\s)?\d\d?:\d\d)-(\d\d?:\d\d)$/;
/** Abbreviations that mean one thing only. CST and IST, for two, do not. */
export const ZONE_HOURS = new Map(
  Object.entries({
    ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3 },
    ...{ AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13, JST: 9, KST: 9 },
    ...{ EST: -5, EDT: -4, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  }),
);

/** A workbook's count of days, to the nearest second. */
export const serialWallMs = (days: number): number => Math.round((days - 25_569) * 86_400) * 1000;

/** A time of day, as milliseconds after 00:00. */
export function parseTimeOfDay(text: string): Stamp | undefined {
  const match = CLOCK.exec(text) ?? CLOCK.exec(text.replace(/^(\d\d?)(?=\s?[ap]m$)/i, "$1:00"));
  if (!match) return undefined;
  const [, hours, minutes, seconds, half, zone, sign, offsetHours, offsetMinutes] = match;
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const second = seconds === undefined ? 0 : Number(seconds.length === 2 ? seconds : seconds.replace(",", "."));
  const wallMs = (hour * 60 + Number(minutes)) * MINUTE_MS + Math.round(second * 1000);
  // "DST" says that it is summer, and not where.
  let offset = zone === undefined || /^dst$/i.test(zone) ? Number.NaN : ZONE_HOURS.get(zone.toUpperCase());
  if (sign) offset = (sign === "-" ? -1 : 1) * (Number(offsetHours) + Number(offsetMinutes ?? 0) / 60);
  if (offset === undefined || Math.abs(offset) > 14 || Number(minutes) > 59 || second >= 60 || wallMs > DAY_MS) {
    return undefined;
  }
  return { wallMs, offsetMs: Math.round(offset * 60) * MINUTE_MS };
}

/** Whole hours such as "07 - 08" as times of day, and any other text as it is. */
export const withMinutes = (text: string): string =>
  text.replace(/^([01]\d|2[0-3])\s*[-–]\s*([01]\d|2[0-4])$/, "$1:00 - $2:00");

/** "from - to" as its two halves, and any other text as it is. */
export function splitRange(text: string): string[] {
  if (text.length > MAX_STAMP_CHARACTERS) return [""];
  if (text[10] === "T" && text.length < 30) return [text];
  return (RANGE.exec(text) ?? CLOCK_RANGE.exec(text))?.slice(1) ?? [text];
}

/** The date, and the time of day if there is one. */
export function splitStamp(text: string): [string, string | undefined] {
  if (text[10] === "T" && text[13] === ":") return [text.slice(0, 10), text.slice(11)];
  const compact = COMPACT.exec(text);
  if (compact) return [compact[1], `${compact[2]}:${compact[3]}:${compact[4] ?? "00"}${compact[5] ?? ""}`];
  const match = CLOCK_START.exec(text);
  return match ? [text.slice(0, match.index), text.slice(match.index + match[0].length)] : [text, undefined];
}

/** Seconds, milliseconds, microseconds or nanoseconds since 1970, or a workbook's days. */
function parseCount(text: string): Stamp | undefined {
  if (!/^\d+([.,]\d+)?$/.test(text)) return undefined;
  const count = Number(text.replace(",", "."));
  if (count >= 30_000 && count < 70_000) return { wallMs: serialWallMs(count), offsetMs: Number.NaN };
  const ms = [count * 1000, count, count / 1000, count / 1e6].find((each) => each >= 6e11 && each < 4e12);
  return ms === undefined ? undefined : { wallMs: Math.round(ms), offsetMs: 0 };
}

/** Gives a parser of whole stamps. Rows share dates and times of day, so it remembers them. */
export function stampParser(order: () => DateOrder): (text: string) => Stamp | undefined {
  const times = new Map<string, Stamp | undefined>();
  let lastDate = "";
  let midnightMs = Number.NaN;
  return (text) => {
    const [date, clock = "0:00"] = splitStamp(text);
    if (date !== lastDate) midnightMs = parseDate(date, order);
    lastDate = date;
    if (Number.isNaN(midnightMs)) return parseCount(text);
    const time = times.get(clock) ?? parseTimeOfDay(clock);
    if (times.size < 4096) times.set(clock, time);
    return time && { wallMs: midnightMs + time.wallMs, offsetMs: time.offsetMs };
  };
}

/** Whether a cell could be a time: as text, or as a bare number, which could as well be a value. */
export function stampKind(cell: Cell | undefined): "text" | "number" | undefined {
  const [text] = splitRange(String(cell ?? ""));
  if (!/\d\d/.test(text) || !(stampParser(() => "dmy")(text) ?? stampParser(() => "mdy")(text))) return undefined;
  return /^[\d.,]+$/.test(text) && !/\..*\./.test(text) ? "number" : "text";
}
