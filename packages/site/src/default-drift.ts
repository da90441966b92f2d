import type { DriftSettings, Site } from "@sunshift/contracts";

/**
 * S3's settings where the site file's `trigger` gives none. The weights follow the site's size, so that J counts
 * hundredths of an hour at the renewables' rating, and 120ths of the downtime that the day's orders should bring.
 * The threshold then gives about eight reschedules a day, as in the paper.
 */
export function defaultDrift(site: Site, stepMinutes: number): DriftSettings {
  const ratedKw = site.renewables.reduce((sum, renewable) => sum + renewable.ratedKw, 0);
  const downMinutes = site.orders
    .flatMap(({ product, quantity }) =>
      site.products[product].route.map(({ alternatives: [{ machine, durationSteps }] }) => {
        const { breakdowns } = site.machines[machine];
        const downShare = breakdowns ? breakdowns.meanMinutesToRepair / breakdowns.meanMinutesToFailure : 0;
        return quantity * durationSteps * stepMinutes * downShare;
      }),
    )
    .reduce((sum, minutes) => sum + minutes, 0);
  return {
    forecastWeightPerKwh: 100 / (ratedKw || 100),
    downtimeWeightPerMinute: 120 / (downMinutes || 120),
    threshold: 30,
  };
}
