import type { EnergyModel } from "../model/energy.ts";
import { NEGLIGIBLE_KW } from "../penalties.ts";

/** The columns to hold at zero so that the pairs which `values` uses both ways are used one way. */
export function barredToSettle({ exclusives }: EnergyModel, values: Float64Array): number[] {
  const clashes = exclusives.filter(({ first, second }) => Math.min(values[first], values[second]) > NEGLIGIBLE_KW);
  // A battery that would like to do both does best to take turns, in the shares that it asked for.
  let chargeOwed = 0;
  return clashes.map(({ kind, first, second }) => {
    if (kind === "band") return second;
    if (kind === "grid") return values[first] >= values[second] ? second : first;
    chargeOwed += values[first] / (values[first] + values[second]);
    if (chargeOwed < 0.5) return first;
    chargeOwed -= 1;
    return second;
  });
}

export function barredByGuide({ exclusives }: EnergyModel, firstInUse: boolean[]): number[] {
  return exclusives.map(({ first, second }, at) => (firstInUse[at] ? second : first));
}
