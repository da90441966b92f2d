import { InputError } from "@sunshift/errors";
import { Temporal } from "temporal-polyfill";
import { quote } from "./quote.ts";

export const MINUTE_MS = 60_000;
export const DAY_MINUTES = 1440;
export const DAY_MS = DAY_MINUTES * MINUTE_MS;

/** One date in one zone, as plain numbers: Temporal is too slow to ask at every step. */
export interface DayClock {
  startMs: number;
  endMs: number;
  /** The date's 00:00 read as if it were UTC. */
  wallMidnightMs: number;
  /** When the clocks change, or `endMs` if they do not. */
  changeMs: number;
  offsetBeforeMs: number;
  offsetAfterMs: number;
}

const MAX_CACHED_DAYS = 4096;
const clocks = new Map<string, DayClock>();

export function dayClock(date: string, timeZone: string): DayClock {
  const key = `${date} ${timeZone}`;
  const cached = clocks.get(key);
  if (cached) return cached;

  if (!isTimeZone(timeZone)) throw new InputError({ message: `${quote(timeZone)} is not an IANA time zone.` });
  const plain = parseDate(date);
  const start = plain.toZonedDateTime(timeZone);
  const endMs = plain.add({ days: 1 }).toZonedDateTime(timeZone).epochMilliseconds;
  const offsetBeforeMs = start.offsetNanoseconds / 1e6;
  const offsetAfterMs = offsetAtMs(endMs - 1, timeZone);
  const change = offsetBeforeMs === offsetAfterMs ? null : start.getTimeZoneTransition("next");
  const clock = {
    startMs: start.epochMilliseconds,
    endMs,
    wallMidnightMs: Date.UTC(plain.year, plain.month - 1, plain.day),
    changeMs: change?.epochMilliseconds ?? endMs,
    offsetBeforeMs,
    offsetAfterMs,
  };
  if (clocks.size >= MAX_CACHED_DAYS) clocks.clear();
  clocks.set(key, clock);
  return clock;
}

function parseDate(date: string): Temporal.PlainDate {
  const ms = Date.parse(`${date}T00:00:00Z`);
  // The round trip catches 30 February, which Date.parse moves into March.
  if (/^(19|2\d)\d\d-\d\d-\d\d$/.test(date) && !Number.isNaN(ms) && isoDate(ms) === date) {
    return Temporal.PlainDate.from(date);
  }
  throw new InputError({ message: `${quote(date)} is not a date. Write it as YYYY-MM-DD, such as 2025-10-14.` });
}

const isoDate = (ms: number) => new Date(ms).toISOString().slice(0, 10);

export function addDays(date: string, days: number): string {
  return isoDate(Date.parse(`${date}T00:00:00Z`) + days * DAY_MS);
}

/** 0 is Sunday, and 6 is Saturday. */
export function dayOfWeek(date: string): number {
  return new Date(`${date}T00:00:00Z`).getUTCDay();
}

export function isTimeZone(name: string): boolean {
  // Some runtimes take any abbreviation, and BST is then Bangladesh.
  const isAbbreviation = /^[a-z]{3}$/i.test(name) && !/^(UTC|GMT|[CEW]ET)$/i.test(name);
  if (isAbbreviation || !/^[a-z][\w+/-]*$/i.test(name)) return false;
  try {
    offsetAtMs(0, name);
    return true;
  } catch {
    return false;
  }
}

/** How far the zone's clocks are ahead of UTC at an instant. */
function offsetAtMs(ms: number, timeZone: string): number {
  return Temporal.Instant.fromEpochMilliseconds(ms).toZonedDateTimeISO(timeZone).offsetNanoseconds / 1e6;
}

/** The zone's offsets from UTC in January and in July of a date's year. They differ where there is summer time. */
export function seasonalOffsets(date: string, timeZone: string): { januaryHours: number; julyHours: number } {
  const hoursIn = (month: number) => offsetAtMs(Date.UTC(Number(date.slice(0, 4)), month, 15), timeZone) / 3_600_000;
  return { januaryHours: hoursIn(0), julyHours: hoursIn(6) };
}

/** What the wall clock shows at an instant of the day, in minutes after 00:00. */
export function clockMinuteAt(clock: DayClock, ms: number): number {
  const offsetMs = ms < clock.changeMs ? clock.offsetBeforeMs : clock.offsetAfterMs;
  return Math.floor((ms + offsetMs - clock.wallMidnightMs) / MINUTE_MS);
}

/** When the wall clock shows `minute`. A repeated time is its first pass; a skipped one moves on by the skip. */
export function instantAtMs(clock: DayClock, minute: number): number {
  if (minute >= DAY_MINUTES) return clock.endMs;
  const wallMs = clock.wallMidnightMs + minute * MINUTE_MS;
  const beforeMs = wallMs - clock.offsetBeforeMs;
  const afterMs = wallMs - clock.offsetAfterMs;
  const ms = beforeMs >= clock.changeMs && afterMs >= clock.changeMs ? afterMs : beforeMs;
  return Math.min(clock.endMs, Math.max(clock.startMs, ms));
}

/** Minutes after 00:00 as "14:05". */
export function formatClock(minute: number): string {
  return `${String(Math.floor(minute / 60)).padStart(2, "0")}:${String(minute % 60).padStart(2, "0")}`;
}

export function formatWithOffset(ms: number, offsetMs: number): string {
  const minutes = Math.round(offsetMs / MINUTE_MS);
  const wall = new Date(ms + minutes * MINUTE_MS).toISOString().slice(0, 19);
  return `${wall}${minutes < 0 ? "-" : "+"}${formatClock(Math.abs(minutes))}`;
}

/** Any instant as ISO 8601 with the zone's offset. For a day's steps, `stepTime` is much faster. */
export function localTime(ms: number, timeZone: string): string {
  return formatWithOffset(ms, offsetAtMs(ms, timeZone));
}
