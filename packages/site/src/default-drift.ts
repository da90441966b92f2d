import type { DriftSettings } from "@sunshift/contracts";

/** S3's weights and threshold, where the site file's `trigger` gives none. */
export const DEFAULT_DRIFT: DriftSettings = {
  forecastWeightPerKwh: 1,
  downtimeWeightPerMinute: 1,
  threshold: 60,
};
