import { rangeOf, seasonalOffsets, type Timeline } from "@sunshift/series";
import type { SiteSpec } from "./schema.ts";

const HOUR_MS = 3_600_000;
const RADIANS = Math.PI / 180;
/** Cloud edges lift panels a little past their rating. More than this is a wrong unit or a wrong rating. */
const MAX_SHARE_OF_RATING = 1.25;
/** Below this share of the peak, a reading is an inverter's standby or a sensor's offset. */
const NOISE_SHARE = 0.01;
/** A longer interval may hold daylight between two dark ends. */
const MAX_INTERVAL_HOURS = 3;
const DUSK_DEGREES = -3;

/** What is known of the sun over a site. */
interface Sky {
  noonUtcHours: number;
  isDark(ms: number): boolean;
  /** Of the energy. Twilight and a zone's width explain this much. */
  maxDarkShare: number;
  /** Of the output's middle from noon. Panels that face east or west explain this much. */
  maxShiftHours: number;
}

/** Hours as their nearest equal from -12 to 12. */
const wrapped = (hours: number) => hours - 24 * Math.round(hours / 24);

function skyAt({ latitude, longitude }: NonNullable<SiteSpec["location"]>): Sky {
  const noonUtcHours = 12 - longitude / 15;
  const isDark = (ms: number) => {
    const yearAngle = (2 * Math.PI * (ms / HOUR_MS / 24 - 79)) / 365.2422;
    const declination = 23.44 * RADIANS * Math.sin(yearAngle);
    const hourAngle = 15 * RADIANS * (ms / HOUR_MS - noonUtcHours);
    const height =
      Math.sin(latitude * RADIANS) * Math.sin(declination) +
      Math.cos(latitude * RADIANS) * Math.cos(declination) * Math.cos(hourAngle);
    return height < Math.sin(DUSK_DEGREES * RADIANS);
  };
  return { noonUtcHours, isDark, maxDarkShare: 0.005, maxShiftHours: 3 };
}

/** With no location, noon is taken as 12:15 in standard time, and night as what is over 8.5 hours from it. */
function skyOfZone(standardOffsetHours: number): Sky {
  const noonUtcHours = 12.25 - standardOffsetHours;
  const isDark = (ms: number) => Math.abs(wrapped(ms / HOUR_MS - noonUtcHours)) > 8.5;
  return { noonUtcHours, isDark, maxDarkShare: 0.02, maxShiftHours: 3.5 };
}

/** How the energy lies round the clock. `focus` is near 0 if evenly, and near 1 if all at one time of day. */
function dailyPattern({ startMs, endMs, values }: Timeline, peakKw: number, sky: Sky) {
  let [total, dark, along, across] = [0, 0, 0, 0];
  values.forEach((kw, at) => {
    const hours = (endMs[at] - startMs[at]) / HOUR_MS;
    if (kw <= NOISE_SHARE * peakKw || hours > MAX_INTERVAL_HOURS) return;
    const angle = 15 * RADIANS * (startMs[at] / HOUR_MS + hours / 2 - sky.noonUtcHours);
    total += kw * hours;
    along += kw * hours * Math.cos(angle);
    across += kw * hours * Math.sin(angle);
    if (sky.isDark(startMs[at]) && sky.isDark(endMs[at])) dark += kw * hours;
  });
  if (total <= 0) return undefined;
  const shiftHours = Math.atan2(across, along) / RADIANS / 15;
  return { darkShare: dark / total, shiftHours, focus: Math.hypot(along, across) / total };
}

/** Continues a sentence that begins with the series' key. */
export function nightWarning(timeline: Timeline, peakKw: number, { location, timeZone }: SiteSpec): string | undefined {
  const range = rangeOf(timeline);
  const { januaryHours, julyHours } = seasonalOffsets(new Date(range.startMs).toISOString(), timeZone);
  const sky = location ? skyAt(location) : skyOfZone(Math.min(januaryHours, julyHours));
  const pattern = dailyPattern(timeline, peakKw, sky);
  if (!pattern) return undefined;
  const { darkShare, shiftHours, focus } = pattern;
  const atNight = darkShare > sky.maxDarkShare;
  // Part of a day has its middle anywhere.
  const hasDays = range.endMs - range.startMs >= 72 * HOUR_MS;
  if (!atNight && !(hasDays && focus > 0.5 && Math.abs(shiftHours) > sky.maxShiftHours)) return undefined;

  const what = atNight ? `gives ${Math.ceil(100 * darkShare)}% of its energy at night` : "does not peak near noon";
  const hours = Math.round(Math.abs(shiftHours));
  if (focus < 0.5 || hours === 0) {
    return `${what}. Check that the column is solar output, and not consumption or a running total (counter: true).`;
  }
  const explains = (sign: number) =>
    [januaryHours, julyHours].some((offset) => offset !== 0 && Math.abs(wrapped(shiftHours - sign * offset)) < 0.8);
  let mend = "Give it the timeZone that its times are in.";
  if (explains(1)) mend = `Its times may be local ones marked as UTC: check its offsets, or set timeZone: ${timeZone}.`;
  if (explains(-1)) mend = "If its times are in UTC, give it timeZone: UTC.";
  const shift = `about ${hours} hour${hours === 1 ? "" : "s"} ${shiftHours > 0 ? "behind" : "ahead of"} the sun`;
  return `${what}, and runs ${shift}. ${mend}${location ? " Check the signs in location too." : ""}`;
}

/** Continues a sentence that begins with the series' key. */
export function ratingWarning(peakKw: number, ratedKw: number, isFile: boolean): string | undefined {
  if (peakKw <= MAX_SHARE_OF_RATING * ratedKw) return undefined;
  const what = `reaches ${peakKw.toFixed(1)} kW, but ratedKw is ${ratedKw}.`;
  if (!isFile) return `${what} Check both.`;
  if (peakKw > 1000 * MAX_SHARE_OF_RATING * ratedKw) {
    return `${what} If it is a running total, give it counter: true. Otherwise check its unit and scale.`;
  }
  if (peakKw > 50 * ratedKw) return `${what} If the file is in watts, give it unit: W, or unit: Wh for energy.`;
  return `${what} Check ratedKw, and the series' unit (kW is power, kWh is energy per interval) and scale.`;
}
