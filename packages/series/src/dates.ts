import { DAY_MS } from "./zone.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";

/** How each month begins in English, German, French, Dutch, Spanish, Portuguese, Italian and the Nordic languages. */
const MONTHS = [
  /^(jan|ene|gen)/,
  /^fe[bv]/,
  /^(mar|mrz|mrt|maa|mae)/,
  /^a[pvb]r/,
  /^(ma[yigj]|mei)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|aou|ago)/,
  /^se[pt]/,
  /^o[ckut]t/,
  /^nov/,
  /^d[ei][czs]/,
];

const NUMERIC = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const COMPACT = /^((?:19|2[01])\d\d)(\d\d)(\d\d)$/;
const DAY_FIRST = /^(\d{1,4})(?:st|nd|rd|th|er)?[-/. ]*(?:de )?(\p{L}{3,10})[-/., ]*(?:de )?(\d{1,4})$/u;
const MONTH_FIRST = /^(\p{L}{3,10})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)$/u;
/** How a row of totals begins. */
export const SUMMARY = /^\W*(grand |sub|daily |day )?(tota+l|sum|somme|gesamt|average|avg|mean|mittel|min|max)/i;
const WEEKDAY = /^\p{L}{2,10}\.?,? +/u;

/** A date's 00:00 read as if it were UTC, or NaN. `order` is asked only where the text leaves it open. */
export function parseDate(text: string, order: () => DateOrder): number {
  const wallMs = parseBareDate(text, order);
  return Number.isNaN(wallMs) && WEEKDAY.test(text) && !SUMMARY.test(text)
    ? parseBareDate(text.replace(WEEKDAY, ""), order)
    : wallMs;
}

function parseBareDate(text: string, order: () => DateOrder): number {
  const numeric = NUMERIC.exec(text);
  if (numeric) {
    const [, first, , second, third] = numeric;
    const used = first.length === 4 ? "ymd" : order();
    if (used === "ymd") return midnightMs(first, Number(second), third);
    return used === "dmy" ? midnightMs(third, Number(second), first) : midnightMs(third, Number(first), second);
  }
  const compact = COMPACT.exec(text);
  if (compact) return midnightMs(compact[1], Number(compact[2]), compact[3]);
  const dayFirst = DAY_FIRST.exec(text);
  if (dayFirst) {
    const [, first, name, last] = dayFirst;
    return first.length === 4 ? midnightMs(first, monthOf(name), last) : midnightMs(last, monthOf(name), first);
  }
  const monthFirst = MONTH_FIRST.exec(text);
  return monthFirst ? midnightMs(monthFirst[3], monthOf(monthFirst[1]), monthFirst[2]) : Number.NaN;
}

function monthOf(name: string): number {
  const plain = name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return MONTHS.findIndex((month) => month.test(plain)) + 1;
}

function midnightMs(yearText: string, month: number, dayText: string): number {
  const year = Number(yearText) + (yearText.length === 2 ? 2000 : 0);
  const day = Number(dayText);
  const ms = Date.UTC(year, month - 1, day);
  const isDate = year >= 1970 && year < 2200 && month >= 1 && month <= 12 && day >= 1 && ms < Date.UTC(year, month, 1);
  return isDate ? ms : Number.NaN;
}

/** The order that a file's dates show, and whether that rests only on their being days in a row. */
export function dateOrderOf(dates: Iterable<string>): { order: DateOrder; isInferred: boolean } | undefined {
  const seen = new Map<string, { dmy: number; mdy: number }>();
  let rows = 0;
  for (const text of dates) {
    rows++;
    if (seen.has(text)) continue;
    const dmy = parseDate(text, () => "dmy");
    const mdy = parseDate(text, () => "mdy");
    if (Number.isNaN(dmy) !== Number.isNaN(mdy)) return { order: Number.isNaN(dmy) ? "mdy" : "dmy", isInferred: false };
    if (!Number.isNaN(dmy)) seen.set(text, { dmy, mdy });
  }
  const readings = [...seen.values()];
  if (readings.every(({ dmy, mdy }) => dmy === mdy)) return { order: "dmy", isInferred: false };
  const orders = (["dmy", "mdy"] as const).filter((order) => {
    const days = [...new Set(readings.map((reading) => reading[order]))].sort((a, b) => a - b);
    // With one row a date, twelve days cannot be told from twelve months.
    return days.length > 1 && rows > 2 * days.length && days.every((ms, index) => ms === days[0] + index * DAY_MS);
  });
  if (orders.length === 1) return { order: orders[0], isInferred: true };
  // Dates with dots are day first wherever they are the custom.
  return [...seen.keys()].every((text) => /\d\. ?\d/.test(text)) ? { order: "dmy", isInferred: false } : undefined;
}
