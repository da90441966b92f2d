import { quote } from "@sunshift/series";
import { type Finding, formatPath } from "./document.ts";
import { durationSteps } from "./resolve.ts";
import type { SiteSpec } from "./schema.ts";
import { extremesOf, type LoadedSeries } from "./sources.ts";

/** Cloud edges lift panels a little past their rating. More than this is a wrong unit or a wrong rating. */
const MAX_SHARE_OF_RATING = 1.25;

/** What is allowed, but may not be what was meant. */
export function siteWarnings(spec: SiteSpec, series: ReadonlyMap<string, LoadedSeries>): Finding[] {
  return [...roundedMinutes(spec), ...chargesOutsideBand(spec), ...oddPowers(spec, series)];
}

function roundedMinutes({ products, stepMinutes }: SiteSpec): Finding[] {
  return products.flatMap((product, productIndex) =>
    product.route.flatMap(({ machine, minutes }, stageIndex) => {
      const rounded = durationSteps(minutes, stepMinutes) * stepMinutes;
      if (rounded === minutes) return [];
      const message =
        `${minutes} minutes on ${quote(machine)} are rounded up to ${rounded}, a whole number of ` +
        `${stepMinutes}-minute steps. A smaller stepMinutes rounds less.`;
      return [{ path: ["products", productIndex, "route", stageIndex, "minutes"], message }];
    }),
  );
}

function chargesOutsideBand({ batteries }: SiteSpec): Finding[] {
  return batteries.flatMap((battery, index) =>
    (["startKwh", "endKwh"] as const).flatMap((key) => {
      const edgeKwh = Math.min(battery.maxKwh, Math.max(battery.minKwh, battery[key]));
      if (edgeKwh === battery[key]) return [];
      const message =
        `${key} of battery ${quote(battery.id)} is ${battery[key]}, outside its band of ${battery.minKwh} to ` +
        `${battery.maxKwh} kWh. Plans ${key === "startKwh" ? "bring it back to" : "aim to end the day at"} ${edgeKwh} kWh.`;
      return [{ path: ["batteries", index, key], message }];
    }),
  );
}

function oddPowers({ renewables }: SiteSpec, series: ReadonlyMap<string, LoadedSeries>): Finding[] {
  return [...series.values()].flatMap((one) => {
    const { path } = one;
    const [list, index] = path;
    const { min, max } = extremesOf(one);
    if (list === "baseLoadKw" && min < 0) {
      const message = `baseLoadKw falls to ${min.toFixed(1)} kW. It should be consumption alone, not net of generation.`;
      return [{ path, message }];
    }
    if (typeof index !== "number" || max <= MAX_SHARE_OF_RATING * renewables[index].ratedKw) return [];
    const message = `${formatPath(path)} reaches ${max.toFixed(1)} kW, but ratedKw is ${renewables[index].ratedKw}. Check both, and scale.`;
    return [{ path, message }];
  });
}
