import type { Battery } from "@sunshift/contracts";

/** The stored energy after `hours` at `powerKw`, which is positive for discharge. */
export function energyAfterKwh(battery: Battery, energyKwh: number, powerKw: number, hours: number): number {
  return energyKwh - hours * (powerKw > 0 ? powerKw / battery.efficiency : powerKw * battery.efficiency);
}

/** The most that a battery can take or give for one step. Outside its band it can only move towards it. */
export function batteryLimits(battery: Battery, energyKwh: number, hours: number) {
  const roomKwh = Math.max(0, battery.maxKwh - energyKwh);
  const usableKwh = Math.max(0, energyKwh - battery.minKwh);
  return {
    chargeKw: Math.min(battery.powerKw, roomKwh / battery.efficiency / hours),
    dischargeKw: Math.min(battery.powerKw, (usableKwh * battery.efficiency) / hours),
  };
}

/** Where schedules aim to end the day. A battery that has entered its band never leaves it, not even for `endKwh`. */
export function endTargetKwh(battery: Battery): number {
  return Math.min(battery.maxKwh, Math.max(battery.minKwh, battery.endKwh));
}
