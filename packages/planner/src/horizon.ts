import {
  Aims,
  type Conditions,
  type Day,
  type PlantState,
  type Problem,
  present,
  type Site,
} from "@sunshift/contracts";
import { stepHours } from "@sunshift/physics";

/** The part of the day being planned. Inside the planner, step 0 is `fromStep`. */
export interface Horizon {
  site: Site;
  day: Day;
  conditions: Conditions;
  state: PlantState;
  aims: Aims;
  fromStep: number;
  stepCount: number;
  hours: number;
  buyPerKwh: number[];
  sellPerKwh: number[];
  /** Base load less the renewables that cannot be curtailed. */
  fixedDemandKw: number[];
  curtailableKw: number[];
  importLimitKw: number;
  exportLimitKw: number;
  /** The day's largest price. Penalties and tolerances are multiples of it, so no currency is special. */
  priceScale: number;
}

export function horizonOf(problem: Problem): Horizon {
  const site = present(problem.site, "the site");
  const day = present(problem.day, "the day");
  const conditions = present(problem.conditions, "the conditions");
  const state = present(problem.state, "the plant's state");
  const fromStep = state.step;
  const buyPerKwh = conditions.buyPerKwh.slice(fromStep);
  const sellPerKwh = conditions.sellPerKwh.slice(fromStep);

  const renewableKw = (step: number, curtailable: boolean) =>
    site.renewables.reduce(
      (sum, renewable, at) =>
        sum + (renewable.curtailable === curtailable ? conditions.availableKw[at].values[fromStep + step] : 0),
      0,
    );
  const prices = [
    ...buyPerKwh,
    ...sellPerKwh,
    ...site.generators.map((generator) => generator.costPerKwh),
    ...site.batteries.map((battery) => battery.wearCostPerKwh),
  ];

  return {
    site,
    day,
    conditions,
    state,
    aims: problem.aims ?? Aims.create(),
    fromStep,
    stepCount: day.stepCount - fromStep,
    hours: stepHours(day),
    buyPerKwh,
    sellPerKwh,
    fixedDemandKw: conditions.baseLoadKw.slice(fromStep).map((loadKw, step) => loadKw - renewableKw(step, false)),
    curtailableKw: buyPerKwh.map((_, step) => renewableKw(step, true)),
    importLimitKw: site.grid?.importLimitKw ?? Infinity,
    exportLimitKw: site.grid?.exportLimitKw ?? Infinity,
    priceScale: Math.max(...prices.map(Math.abs)) || 1,
  };
}
