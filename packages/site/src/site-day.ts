import type { Briefing, Conditions, Day, DriftSettings, Site } from "@sunshift/contracts";
import { localDay } from "@sunshift/series";
import { requireValues } from "./day-values.ts";
import { defaultDrift } from "./default-drift.ts";
import { knownBaseLoad, knownRenewable, notNegative } from "./foreknowledge.ts";
import type { LoadedSite } from "./load.ts";
import { resolveSite } from "./resolve.ts";

export interface SiteDay {
  site: Site;
  day: Day;
  drift: DriftSettings;
  /** Holds no measurement of the day itself. */
  briefing: Briefing;
  /** About this day's forecasts. The site's own are in `LoadedSite.warnings`. */
  warnings: string[];
  /** Throws an InputError on a gap. It is a function because a plan for tomorrow needs no measurements of tomorrow. */
  measured(): Conditions;
}

/** One local day of a site. Throws an InputError if the date is bad, or its prices have a gap. */
export function siteDay(loaded: LoadedSite, date: string): SiteDay {
  const { spec } = loaded;
  const day = localDay(date, spec.timeZone, spec.stepMinutes);
  const valuesOf = (...keys: string[]) =>
    requireValues(
      keys.map((key) => loaded.series.get(key)),
      day,
    );

  const [buyPerKwh, sellPerKwh] = valuesOf("grid.buyPerKwh", "grid.sellPerKwh");
  const baseLoad = knownBaseLoad(loaded, day);
  const renewables = spec.renewables.map((_, index) => knownRenewable(loaded, day, index));
  const site = resolveSite(spec, day);
  return {
    site,
    day,
    drift: { ...defaultDrift(site, day.stepMinutes), ...spec.trigger },
    briefing: {
      buyPerKwh,
      sellPerKwh,
      baseLoadKw: baseLoad.foreknowledge,
      availableKw: renewables.map(({ foreknowledge }) => foreknowledge),
    },
    warnings: [baseLoad, ...renewables].flatMap(({ warnings }) => warnings),
    measured() {
      const renewableKeys = spec.renewables.map((_, index) => `renewables[${index}].measuredKw`);
      const [baseLoadKw, ...availableKw] = valuesOf("baseLoadKw", ...renewableKeys);
      return { buyPerKwh, sellPerKwh, baseLoadKw, availableKw: availableKw.map((kw) => ({ values: notNegative(kw) })) };
    },
  };
}
