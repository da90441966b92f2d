import type { Day, Location } from "@sunshift/contracts";
import { seasonalOffsets, stepStartMs } from "@sunshift/series";
import { getPosition } from "suncalc";

/** Most places that change their clocks lie near this latitude. */
const TEMPERATE_LATITUDE = 42;
/** What is left of a panel's rating under a high sun, after heat, wiring and the inverter. */
const PERFORMANCE = 0.85;

/**
 * A stand-in for a site that gives no location: the meridian of the zone's standard time, in the hemisphere whose
 * summer has the clocks forward, or on the equator if they never change.
 */
export function assumedLocation({ date, timeZone }: Day): Location {
  const { januaryHours, julyHours } = seasonalOffsets(date, timeZone);
  const meridian = Math.min(januaryHours, julyHours) * 15;
  return {
    latitude: Math.sign(julyHours - januaryHours) * TEMPERATE_LATITUDE,
    longitude: meridian > 180 ? meridian - 360 : meridian,
  };
}

/** What level panels give under a cloudless sky, at the middle of each step. */
export function clearSkyKw(ratedKw: number, { latitude, longitude }: Location, day: Day): number[] {
  return Array.from({ length: day.stepCount }, (_, step) => {
    // biome-ignore lint/style/noRestrictedGlobals: suncalc takes a Date, and this one holds a time from the run.
    const { altitude } = getPosition(new Date(stepStartMs(day, step + 0.5)), latitude, longitude);
    const height = Math.sin((altitude * Math.PI) / 180);
    // Haurwitz's model, in kW a square metre. Panels are rated at 1.
    return height <= 0 ? 0 : ratedKw * PERFORMANCE * 1.098 * height * Math.exp(-0.057 / height);
  });
}
