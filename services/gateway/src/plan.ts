import { status } from "@grpc/grpc-js";
import type { Briefing, Conditions, Day, Problem, Site } from "@sunshift/contracts";
import type { PlanRequest, PlanResponse } from "@sunshift/contracts/api";
import { InputError, messageOf } from "@sunshift/errors";
import type { Bus } from "@sunshift/jetstream";
import { cautiousAims, problemAtMidnight } from "@sunshift/run";
import { Refusal, refuseFaults, required } from "./grpc/refusal.ts";
import { checkProblem } from "./problem-faults.ts";
import type { Sites } from "./sites/sites.ts";

/** The forecaster's day-ahead forecast. It is handed in, as services do not import each other. */
export type DayAhead = (site: Site, day: Day, briefing: Briefing) => Conditions;

async function solve(bus: Bus, problem: Problem, signal: AbortSignal) {
  try {
    return await bus.solves.plan(problem, signal);
  } catch (thrown) {
    if (thrown instanceof InputError || !bus.isConnected()) throw thrown;
    throw new Refusal(status.ABORTED, messageOf(thrown));
  }
}

export async function plan(
  bus: Bus,
  sites: Sites,
  dayAhead: DayAhead,
  request: PlanRequest,
  signal: AbortSignal,
): Promise<PlanResponse> {
  const source = required(request.source, "registered day or problem");
  if (source.$case === "problem") {
    if (request.hindsight) refuseFaults(["A problem has its own conditions. Leave hindsight out."]);
    checkProblem(source.value);
    return { ...(await solve(bus, source.value, signal)), problem: undefined, warnings: [] };
  }
  const { site, day, briefing, measured, warnings } = await sites.day(source.value);
  const conditions = request.hindsight ? measured() : dayAhead(site, day, briefing);
  const aims = request.hindsight ? undefined : cautiousAims(site, day, conditions);
  const problem = problemAtMidnight(site, day, conditions, aims);
  return { ...(await solve(bus, problem, signal)), problem, warnings };
}
