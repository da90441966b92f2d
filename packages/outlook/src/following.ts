import { Dispatch } from "@sunshift/contracts";
import { energyAfterKwh, settlement, stepHours } from "@sunshift/physics";
import type { Prospect } from "./prospect.ts";
import { bestBatteryKw, storedValues } from "./stored-value.ts";
import { Supply } from "./supply.ts";

/**
 * What the rest of the day will cost without a reschedule, with S2 making the best of it.
 * It leaves out what is the same under any load: `partial` fuel and wear, and fixed costs.
 */
export function followingCost(prospect: Prospect, fromStep: number, startKwh: readonly number[]): number {
  const { site, day, forecast } = prospect.view;
  const hours = stepHours(day);
  const supply = new Supply(prospect.view);
  const values = storedValues(prospect, supply, fromStep, day.stepCount);
  const energyKwh = [...startKwh];
  let cost = 0;
  for (let step = fromStep; step < day.stepCount; step++) {
    supply.set(step, prospect.curtailableKw[step], prospect.forcedKw[step]);
    let demandKw = prospect.demandKw[step];
    for (let at = 0; at < values.length; at++) {
      const [battery, curve] = [site.batteries[at], values[at]?.[step]];
      if (!curve) continue;
      const scheduledKw = prospect.scheduled(step).batteryKw[at];
      const idleKw = demandKw + scheduledKw;
      const { kw } = bestBatteryKw({ battery, energyKwh: energyKwh[at], hours, idleKw, scheduledKw }, supply, curve);
      demandKw = idleKw - kw;
      energyKwh[at] = energyAfterKwh(battery, energyKwh[at], kw, hours);
      cost += hours * battery.wearCostPerKwh * Math.abs(kw);
    }
    cost += hours * supply.costPerHour(demandKw);
  }
  return site.batteries.reduce(
    (sum, battery, at) =>
      sum + (battery.dispatch === Dispatch.FULL ? settlement(battery, forecast.buyPerKwh, energyKwh[at]) : 0),
    cost,
  );
}
