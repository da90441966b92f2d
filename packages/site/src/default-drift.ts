import type { DriftSettings } from "@sunshift/contracts";

/**
 * S3's weights and threshold, where the site file's `trigger` gives none. They give about eight reschedules a day,
 * as in the paper, under 100 kW of solar with two to six machine-hours of downtime.
 */
export const DEFAULT_DRIFT: DriftSettings = {
  forecastWeightPerKwh: 1,
  downtimeWeightPerMinute: 0.2,
  threshold: 21,
};
