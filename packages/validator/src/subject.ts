import type { Conditions, Day, PlantState, Schedule, Site } from "@sunshift/contracts";

/** A schedule, and the problem that it claims to solve. */
export interface Subject {
  site: Site;
  day: Day;
  conditions: Conditions;
  state: PlantState;
  schedule: Schedule;
}

/** For kW and kWh alike: above a solver's rounding, and far below what a meter can tell. */
export const TOLERANCE = 1e-4;

export function figure(value: number): string {
  return String(Number(value.toFixed(5)));
}
