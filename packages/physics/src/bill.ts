import type { Battery, Conditions, Day, Flows, Site } from "@sunshift/contracts";

export type Prices = Pick<Conditions, "buyPerKwh" | "sellPerKwh">;

/** Where the money went. `sales` is income, so it is subtracted. */
export interface Bill {
  purchases: number;
  sales: number;
  fuel: number;
  wear: number;
  fixed: number;
  /** All of the above. */
  energy: number;
  settlement: number;
  total: number;
}

export function stepHours(day: Day): number {
  return day.stepMinutes / 60;
}

function stepItems(site: Site, day: Day, prices: Prices, step: number, flows: Flows) {
  const hours = stepHours(day);
  return {
    purchases: hours * Math.max(0, flows.gridKw) * prices.buyPerKwh[step],
    sales: hours * Math.max(0, -flows.gridKw) * prices.sellPerKwh[step],
    fuel: hours * site.generators.reduce((sum, { costPerKwh }, at) => sum + costPerKwh * flows.generatorKw[at], 0),
    wear:
      hours *
      site.batteries.reduce((sum, { wearCostPerKwh }, at) => sum + wearCostPerKwh * Math.abs(flows.batteryKw[at]), 0),
  };
}

/** Purchases less sales, plus fuel and wear, in one step. */
export function stepCost(site: Site, day: Day, prices: Prices, step: number, flows: Flows): number {
  const { purchases, sales, fuel, wear } = stepItems(site, day, prices, step, flows);
  return purchases - sales + fuel + wear;
}

/** What each kWh below `endKwh` costs at the end of the day, and what each kWh above it earns. */
export function settlementPrices(battery: Battery, buyPerKwh: readonly number[]) {
  const meanPerKwh = buyPerKwh.reduce((sum, price) => sum + price, 0) / buyPerKwh.length;
  return {
    belowPerKwh: Math.max(0, meanPerKwh / battery.efficiency),
    abovePerKwh: Math.max(0, Math.min(...buyPerKwh)),
  };
}

/** Keeps a drained battery from passing as a saving. */
export function settlement(battery: Battery, buyPerKwh: readonly number[], energyKwh: number): number {
  const { belowPerKwh, abovePerKwh } = settlementPrices(battery, buyPerKwh);
  const shortKwh = battery.endKwh - energyKwh;
  return shortKwh * (shortKwh > 0 ? belowPerKwh : abovePerKwh);
}

/** The bill for `steps`, the first of which is `fromStep`, with the fixed costs and the settlement after the last. */
export function bill(site: Site, day: Day, prices: Prices, steps: readonly Flows[], fromStep = 0): Bill {
  const items = steps.map((flows, offset) => stepItems(site, day, prices, fromStep + offset, flows));
  const sum = (item: keyof (typeof items)[number]) => items.reduce((total, step) => total + step[item], 0);
  const [purchases, sales, fuel, wear] = [sum("purchases"), sum("sales"), sum("fuel"), sum("wear")];
  const fixed = site.batteries.reduce((total, battery) => total + battery.fixedCostPerDay, 0);
  const settled = site.batteries.reduce(
    (total, battery, at) =>
      total + settlement(battery, prices.buyPerKwh, steps.at(-1)?.energyKwh[at] ?? battery.startKwh),
    0,
  );
  const energy = purchases - sales + fuel + wear + fixed;
  return { purchases, sales, fuel, wear, fixed, energy, settlement: settled, total: energy + settled };
}
