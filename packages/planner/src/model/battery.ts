import type { Battery } from "@sunshift/contracts";
import { endTargetKwh } from "@sunshift/physics";
import { PENALTY } from "../penalties.ts";
import type { Terms } from "./linear-model.ts";
import { type Assembly, type Exclusive, limitTogether, modelPrice, penaltyColumn } from "./part.ts";

/** Per step. */
export interface BatteryPart {
  charge: number[];
  discharge: number[];
  storageRows: number[];
}

/**
 *   energy[t] = energy[t−1] + hours × (efficiency × charge[t] − discharge[t] ÷ efficiency)
 *   minKwh ≤ energy[t] ≤ maxKwh                 soft, on the side where it starts outside
 *   energy[last] = target                       soft
 *   cost: wear × (charge + discharge)
 */
export function addBattery(assembly: Assembly, battery: Battery, startKwh: number): BatteryPart {
  const { model, horizon, balance, exclusives } = assembly;
  const { efficiency, minKwh, maxKwh, powerKw } = battery;
  const wear = modelPrice(horizon, battery.wearCostPerKwh);
  const part: BatteryPart = { charge: [], discharge: [], storageRows: [] };
  let before: number | undefined;

  for (let step = 0; step < horizon.stepCount; step++) {
    const charge = model.column(step, wear, 0, powerKw);
    const discharge = model.column(step, wear, 0, powerKw);
    const energy = model.column(step, 0, Math.min(minKwh, startKwh), Math.max(maxKwh, startKwh));
    balance[step].push([discharge, 1], [charge, -1]);

    const terms: Terms = [
      [energy, 1],
      [charge, -horizon.hours * efficiency],
      [discharge, horizon.hours / efficiency],
    ];
    if (before !== undefined) terms.push([before, -1]);
    const carriedKwh = before === undefined ? startKwh : 0;
    part.storageRows.push(model.row(carriedKwh, terms, carriedKwh));

    const flows: Exclusive = { kind: "battery", first: charge, second: discharge };
    exclusives.push(flows);
    // Burning energy in the battery's losses only pays when the grid pays for its use.
    if (horizon.buyPerKwh[step] < 0) limitTogether(model, flows);

    if (startKwh < minKwh - BAND_TOLERANCE_KWH) addWayBack(assembly, energy, discharge, 1, minKwh, startKwh);
    if (startKwh > maxKwh + BAND_TOLERANCE_KWH) addWayBack(assembly, energy, charge, -1, maxKwh, startKwh);

    part.charge.push(charge);
    part.discharge.push(discharge);
    before = energy;
  }

  if (before !== undefined) addEndCharge(assembly, battery, before);
  return part;
}

/** A measurement this close to the band is in it. */
const BAND_TOLERANCE_KWH = 1e-5;

/** Penalises the distance to the band's edge, and bars the flow that leads away from it while any is left. */
function addWayBack(assembly: Assembly, energy: number, away: number, sign: number, edgeKwh: number, startKwh: number) {
  const step = assembly.model.steps[energy];
  const outside = penaltyColumn(
    assembly,
    step,
    PENALTY.batteryBand / assembly.horizon.hours,
    Math.abs(edgeKwh - startKwh),
  );
  const terms: Terms = [
    [energy, sign],
    [outside, 1],
  ];
  assembly.model.row(sign * edgeKwh, terms, Infinity);
  assembly.exclusives.push({ kind: "band", first: outside, second: away });
}

function addEndCharge(assembly: Assembly, battery: Battery, energy: number): void {
  const { model, horizon } = assembly;
  const targetKwh = endTargetKwh(battery);
  const miss = (mostKwh: number) =>
    penaltyColumn(assembly, model.steps[energy], PENALTY.endCharge / horizon.hours, mostKwh);
  const terms: Terms = [
    [energy, 1],
    [miss(targetKwh - model.lower[energy]), 1],
    [miss(model.upper[energy] - targetKwh), -1],
  ];
  model.row(targetKwh, terms, targetKwh);
}
