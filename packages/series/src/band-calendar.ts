import { dayOfWeek } from "./zone.ts";

export const WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
export const MONTHS = [
  ...["january", "february", "march", "april", "may", "june"],
  ...["july", "august", "september", "october", "november", "december"],
];
/** The kind of day after the seven weekdays. */
export const HOLIDAY = WEEKDAYS.length;

const DAY_WORDS = new Map([
  ["weekday", [0, 1, 2, 3, 4]],
  ["weekend", [5, 6]],
  ["holiday", [HOLIDAY]],
]);

export function dayKindOf(date: string, holidays: readonly string[]): number {
  return holidays.includes(date) ? HOLIDAY : (dayOfWeek(date) + 6) % 7;
}

/** One name, or a range of them that may wrap round. */
function parseRange(text: string, count: number, indexOf: (word: string) => number): number[] | undefined {
  const ends = text.split(/[-–]| to /).map((word) => indexOf(word.trim().toLowerCase()));
  if (ends.length > 2 || ends.some((index) => index < 0 || index >= count)) return undefined;
  const [first, last = first] = ends;
  return Array.from({ length: ((last - first + count) % count) + 1 }, (_, offset) => (first + offset) % count);
}

function indexIn(names: string[], word: string): number {
  return word.length < 3 ? -1 : names.findIndex((name) => name.startsWith(word));
}

/** "mon", "Monday", "fri-mon", "weekends" or "holiday". Numbers are not read, as some start the week on Sunday. */
export function parseDays(text: string): number[] | undefined {
  const group = DAY_WORDS.get(text.trim().toLowerCase().replace(/s$/, ""));
  return group ?? parseRange(text, WEEKDAYS.length, (word) => indexIn(WEEKDAYS, word));
}

/** "jan", "January", "1" or "nov-mar". */
export function parseMonths(text: string): number[] | undefined {
  return parseRange(text, MONTHS.length, (word) => (/^\d+$/.test(word) ? Number(word) - 1 : indexIn(MONTHS, word)));
}

/** Indexes as the fewest names and ranges, such as "nov-mar" and "jul". */
export function namesOf(indexes: number[], names: string[]): string[] {
  const has = (index: number) => indexes.includes((index + names.length) % names.length);
  const short = (index: number) => names[index % names.length].slice(0, 3);
  if (names.every((_, index) => has(index))) return [`${short(0)}-${short(names.length - 1)}`];
  return [...names.keys()]
    .filter((index) => has(index) && !has(index - 1))
    .map((first) => {
      let last = first;
      while (has(last + 1)) last++;
      return last === first ? short(first) : `${short(first)}-${short(last)}`;
    });
}
