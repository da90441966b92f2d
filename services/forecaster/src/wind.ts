import type { Day, Foreknowledge, Renewable } from "@sunshift/contracts";
import { countDays, type ErrorModel, type Outlook, recentMean, roundKw } from "./outlook.ts";

const ERRORS: ErrorModel = { slowSpread: 1, slowHours: 10, fastSpread: 0.4, fastHours: 0.5, noiseSpread: 0.05 };
/** A usual yearly mean for a turbine on land, as a share of its rating. */
const CAPACITY_FACTOR = 0.25;
const HALF_LIFE_DAYS = 14;

export function windOutlook(plant: Renewable, known: Foreknowledge, day: Day): Outlook {
  const { kw, basis } = dayAheadOf(plant, known, day);
  return {
    dayAheadKw: kw.map(roundKw),
    basis,
    exposure: kw.map(() => 1),
    ceilingKw: kw.map((value) => Math.max(value, plant.ratedKw)),
    errors: ERRORS,
  };
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

function dayAheadOf(plant: Renewable, { dayAhead, earlierDays }: Foreknowledge, day: Day) {
  if (dayAhead.length > 0) return { kw: dayAhead, basis: "the site's own day-ahead values" };
  if (earlierDays.length === 0) {
    const kw = new Array<number>(day.stepCount).fill(CAPACITY_FACTOR * plant.ratedKw);
    return { kw, basis: `${CAPACITY_FACTOR * 100}% of the rating, assumed because there is no earlier day` };
  }

  // Wind keeps no timetable, so a few days give only its level.
  const usualKw = mean(recentMean(earlierDays, HALF_LIFE_DAYS));
  const [latest] = earlierDays;
  const stepsPerHour = 60 / day.stepMinutes;
  const lastHour = latest.values.slice(0, 24 * stepsPerHour).slice(-stepsPerHour);
  const excessKw = latest.daysAgo === 1 ? mean(lastHour) - usualKw : 0;
  return {
    kw: latest.values.map((_, step) => usualKw + excessKw * Math.exp(-(step + 1) / stepsPerHour / ERRORS.slowHours)),
    basis: `${latest.daysAgo === 1 ? "last night's wind, fading to " : ""}the mean of ${countDays(earlierDays)}`,
  };
}
