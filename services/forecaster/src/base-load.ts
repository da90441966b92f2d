import type { Day, Foreknowledge } from "@sunshift/contracts";
import { addDays, dayOfWeek } from "@sunshift/series";
import { countDays, type ErrorModel, type Outlook, recentMean, roundKw } from "./outlook.ts";

const ERRORS: ErrorModel = { slowSpread: 1, slowHours: 8, fastSpread: 1, fastHours: 0.5, noiseSpread: 0.1 };
/** With nothing to return to, the level measured so far is the forecast. */
const ERRORS_WITHOUT_HISTORY: ErrorModel = { ...ERRORS, slowSpread: 10, slowHours: 1000 };
const HALF_LIFE_DAYS = 7;

export function baseLoadOutlook(known: Foreknowledge, day: Day): Outlook {
  const { kw, basis } = dayAheadOf(known, day);
  return {
    dayAheadKw: kw.map(roundKw),
    basis,
    exposure: kw.map(() => 1),
    ceilingKw: kw.map(() => Number.MAX_VALUE),
    errors: known.dayAhead.length + known.earlierDays.length > 0 ? ERRORS : ERRORS_WITHOUT_HISTORY,
  };
}

function dayType(date: string, daysAgo: number): "working day" | "Saturday" | "Sunday" {
  const weekday = dayOfWeek(addDays(date, -daysAgo));
  if (weekday === 0) return "Sunday";
  return weekday === 6 ? "Saturday" : "working day";
}

function dayAheadOf({ dayAhead, earlierDays }: Foreknowledge, day: Day) {
  if (dayAhead.length > 0) return { kw: dayAhead, basis: "the site's own day-ahead values" };

  const today = dayType(day.date, 0);
  const ofType = (test: (type: string) => boolean) =>
    earlierDays.filter(({ daysAgo }) => test(dayType(day.date, daysAgo)));
  const likeToday = [
    { kind: today, days: ofType((type) => type === today) },
    { kind: "weekend day", days: today === "working day" ? [] : ofType((type) => type !== "working day") },
    { kind: "day", days: earlierDays },
  ].find(({ days }) => days.length > 0);

  if (!likeToday) {
    const kw = new Array<number>(day.stepCount).fill(0);
    return { kw, basis: "nothing: with no earlier day, it is left out until it is first measured" };
  }
  return {
    kw: recentMean(likeToday.days, HALF_LIFE_DAYS),
    basis: `the mean of ${countDays(likeToday.days, likeToday.kind)}`,
  };
}
