import type { Sketch } from "./problems.ts";

/** The least cost of making `units` units on a tiny site, by trying everything. Infinity if they do not fit. */
export function exhaustiveCost(sketch: Sketch, units: number): number {
  const line = sketch.line ?? [];
  const loadKw = sketch.buy.map(() => 0);
  const ends: number[] = [];

  // Units are alike, so they may as well pass each machine in one sequence.
  function place(operation: number): number {
    if (operation === units * line.length) return dispatchCost(sketch, loadKw);
    const stage = operation % line.length;
    const { runKw, steps } = line[stage];
    const ready = Math.max(stage > 0 ? ends[operation - 1] : 0, ends[operation - line.length] ?? 0);
    let least = Infinity;
    for (let start = ready; start + steps <= loadKw.length; start++) {
      ends[operation] = start + steps;
      for (let step = start; step < start + steps; step++) loadKw[step] += runKw;
      least = Math.min(least, place(operation + 1));
      for (let step = start; step < start + steps; step++) loadKw[step] -= runKw;
    }
    return least;
  }
  return place(0);
}

function dispatchCost(sketch: Sketch, loadKw: number[]): number {
  const { maxKwh = 0, startKwh = 0, powerKw = 0, wearCostPerKwh = 0 } = sketch.batteries?.[0] ?? {};
  let costTo = Array.from({ length: maxKwh + 1 }, (_, kwh): number => (kwh === startKwh ? 0 : Infinity));
  loadKw.forEach((machinesKw, step) => {
    const through = (cost: number, chargeKw: number) =>
      Math.abs(chargeKw) > powerKw
        ? Infinity
        : cost + wearCostPerKwh * Math.abs(chargeKw) + supplyCost(sketch, step, machinesKw + chargeKw);
    costTo = costTo.map((_, after, before) => Math.min(...before.map((cost, kwh) => through(cost, after - kwh))));
  });
  return costTo[startKwh];
}

function supplyCost(sketch: Sketch, step: number, demandKw: number): number {
  const { maxKw = 0, costPerKwh = 0 } = sketch.generators?.[0] ?? {};
  const sell = sketch.sell?.[step] ?? 0;
  const exportKw = sell < 0 ? 0 : (sketch.exportLimitKw ?? Infinity);
  let least = Infinity;
  for (let generatorKw = 0; generatorKw <= maxKw; generatorKw++) {
    for (let solarKw = 0; solarKw <= (sketch.solarKw?.[step] ?? 0); solarKw++) {
      const gridKw = demandKw + (sketch.baseKw?.[step] ?? 0) - generatorKw - solarKw;
      if (-gridKw > exportKw) continue;
      least = Math.min(least, generatorKw * costPerKwh + gridKw * (gridKw > 0 ? sketch.buy[step] : sell));
    }
  }
  return least;
}
