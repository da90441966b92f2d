import type { Day, Foreknowledge, Location, Renewable } from "@sunshift/contracts";
import { assumedLocation, clearSkyKw } from "./clear-sky.ts";
import { countDays, type ErrorModel, type Outlook, recentMean, roundKw } from "./outlook.ts";

/** Earlier days know nothing of today's weather, so errors are large and last. */
const OWN_ERRORS: ErrorModel = { slowSpread: 1, slowHours: 8, fastSpread: 1, fastHours: 0.7, noiseSpread: 0.1 };
/** A weather service has the day's character right, and mostly errs in timing. */
const SERVICE_ERRORS: ErrorModel = {
  slowSpread: 1,
  slowHours: 8,
  fastSpread: 1,
  fastHours: 2,
  noiseSpread: 0.1,
};

const HALF_LIFE_DAYS = 7;
const SMOOTHING_MINUTES = 45;
/** Below this share of the peak, a reading is an inverter's standby and not daylight. */
const DARK_SHARE = 0.005;
/** With fewer days than this, the best of them may still have been dull. */
const DAYS_TO_SEE_CLEAR_SKY = 7;
const CEILING_MARGIN = 1.15;

export function solarOutlook(plant: Renewable, known: Foreknowledge, day: Day, location?: Location): Outlook {
  const { kw, basis } = dayAheadOf(plant, known, day, location);
  const peakKw = Math.max(...kw);
  const radius = Math.floor(SMOOTHING_MINUTES / day.stepMinutes);
  const bestKw = kw.map((value, step) => Math.max(value, ...known.earlierDays.map(({ values }) => values[step])));
  const ceilingKw =
    known.earlierDays.length >= DAYS_TO_SEE_CLEAR_SKY
      ? bestKw.map(
          (_, step) => CEILING_MARGIN * Math.max(...bestKw.slice(Math.max(0, step - radius), step + radius + 1)),
        )
      : bestKw.map(() => plant.ratedKw);
  return {
    dayAheadKw: kw.map(roundKw),
    basis,
    exposure: kw.map((value) => (value > DARK_SHARE * peakKw ? value / peakKw : 0)),
    ceilingKw: ceilingKw.map((most, step) => Math.max(bestKw[step], Math.min(plant.ratedKw, most))),
    errors: known.dayAhead.length > 0 ? SERVICE_ERRORS : OWN_ERRORS,
  };
}

function dayAheadOf(plant: Renewable, { dayAhead, earlierDays }: Foreknowledge, day: Day, location?: Location) {
  if (dayAhead.length > 0) return { kw: dayAhead, basis: "the site's own day-ahead values" };
  if (earlierDays.length > 0) {
    const kw = smoothed(recentMean(earlierDays, HALF_LIFE_DAYS), Math.floor(SMOOTHING_MINUTES / day.stepMinutes));
    return { kw, basis: `the mean of ${countDays(earlierDays)}` };
  }
  const place = location ?? assumedLocation(day);
  const where = `latitude ${place.latitude}, longitude ${place.longitude}`;
  return {
    kw: clearSkyKw(plant.ratedKw, place, day),
    basis: `a clear sky at ${where}${location ? "" : ", assumed from the time zone because the site has no location"}`,
  };
}

/** A triangular moving mean: the clouds of earlier days will not pass at the same minutes today. */
function smoothed(values: number[], radius: number): number[] {
  const darkKw = DARK_SHARE * Math.max(...values);
  return values.map((value, step) => {
    // Daylight must not be smeared into the night.
    if (value <= darkKw) return value;
    let sum = 0;
    let total = 0;
    for (let other = Math.max(0, step - radius); other <= Math.min(values.length - 1, step + radius); other++) {
      const weight = radius + 1 - Math.abs(other - step);
      sum += weight * values[other];
      total += weight;
    }
    return sum / total;
  });
}
