import type { PlantState, Site } from "@sunshift/contracts";
import { type DayDocument, dayDocument } from "@sunshift/document";
import { dayAheadConditions } from "@sunshift/forecaster";
import { startSolver, vet } from "@sunshift/optimiser";
import { loadSite, siteDay } from "@sunshift/site";
import type { PlanOptions } from "./options.ts";

/** Shared, so that a script that plans many days warms one thread once. Idle, it does not hold the process. */
const solver = startSolver();

export async function plan(sitePath: string, { date, hindsight = false }: PlanOptions): Promise<DayDocument> {
  const loaded = await loadSite(sitePath);
  const { site, day, briefing, measured, warnings: forecastWarnings } = siteDay(loaded, date);
  const conditions = hindsight ? measured() : dayAheadConditions(site, day, briefing);
  const problem = { site, day, conditions, state: atMidnight(site), previous: [] };

  const solved = await solver.solve(problem);
  const vetted = vet(problem, solved);
  if ("failure" in vetted) throw new Error(`The day could not be planned: ${vetted.failure}.`);

  const { schedule, fallbackReason } = vetted;
  const warnings = [...loaded.warnings, ...(hindsight ? [] : forecastWarnings)];
  if (fallbackReason)
    warnings.push(`This plan is not optimised, and does all work as early as it can: ${fallbackReason}.`);
  return dayDocument({
    site,
    day,
    prices: conditions,
    operations: schedule.operations,
    steps: schedule.steps,
    breakdowns: [],
    reschedules: [],
    solveMs: solved.elapsedMs,
    shortfalls: schedule.shortfalls,
    warnings,
    lowerBound: schedule.lowerBound,
  });
}

function atMidnight({ batteries, machines }: Site): PlantState {
  return {
    step: 0,
    energyKwh: batteries.map(({ startKwh }) => startKwh),
    operations: [],
    availableFromStep: machines.map(() => 0),
  };
}
