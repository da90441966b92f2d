import { quote } from "./quote.ts";
import { MINUTE_MS } from "./zone.ts";

const ISO = /^([12]\d{3})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(Z|([+-])(\d\d)(?::?([0-5]\d))?)?$/i;

/** An ISO 8601 time with an offset, in milliseconds since 1970. Date.parse would use the host's zone, and guess. */
export function parseTimestamp(text: string): number | undefined {
  const match = ISO.exec(text);
  if (!match || match[7] === undefined) return undefined;
  const year = Number(match[1]);
  const month = Number(match[2]);
  const day = Number(match[3]);
  const minuteOfHour = Number(match[5]);
  const second = Number(match[6] ?? 0);
  const secondOfDay = Number(match[4]) * 3600 + minuteOfHour * 60 + second;
  const offsetMinutes = (match[8] === "-" ? -1 : 1) * (Number(match[9] ?? 0) * 60 + Number(match[10] ?? 0));

  const midnightMs = Date.UTC(year, month - 1, day);
  const isDate = month >= 1 && month <= 12 && day >= 1 && midnightMs < Date.UTC(year, month, 1);
  const isTime = minuteOfHour < 60 && second < 60 && secondOfDay <= 86_400 && Math.abs(offsetMinutes) <= 14 * 60;
  return isDate && isTime ? midnightMs + Math.round(secondOfDay * 1000) - offsetMinutes * MINUTE_MS : undefined;
}

/** Why `parseTimestamp` refused a text, and the mend. */
export function timestampFault(text: string): string {
  const match = ISO.exec(text);
  if (match && match[7] === undefined) {
    return `time ${quote(text)} has no offset, so its zone is unknown. End it with Z or an offset such as +10:00.`;
  }
  return `time ${quote(text)} is not an ISO 8601 time. Write it as 2025-10-14T09:30:00+11:00; other forms are not read yet.`;
}
