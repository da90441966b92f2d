import { seededRandom } from "@sunshift/random";
import type { Relaxation } from "../relax/relax.ts";
import { round } from "../relax/round.ts";
import { loadOf, type Starts } from "../work/workload.ts";
import { anneal } from "./anneal.ts";
import { better, type Candidate, operationStepCost, priced, type Search, tieMargin } from "./candidate.ts";
import { StepCosts } from "./step-costs.ts";

const ROUNDINGS = 12;

/**
 * The rounds of annealing, each run only while the gap to the bound is above its `gap`. Most days end after the first.
 * The wider gaps further down keep the search from chasing a bound that no whole schedule can reach.
 * `heat` is a share of what an average operation's step costs at the day's largest price.
 */
const ROUNDS = [
  { gap: 0.0002, sweeps: 200, heat: 0.015 },
  { gap: 0.001, sweeps: 500, heat: 0.03 },
  { gap: 0.0015, sweeps: 1000, heat: 0.04 },
  { gap: 0.0025, sweeps: 1500, heat: 0.03 },
  { gap: 0.0025, sweeps: 1500, heat: 0.06 },
  { gap: 0.003, sweeps: 2000, heat: 0.04 },
  { gap: 0.004, sweeps: 2000, heat: 0.08 },
  { gap: 0.004, sweeps: 2000, heat: 0.04 },
  { gap: 0.008, sweeps: 4000, heat: 0.15 },
  { gap: 0.008, sweeps: 4000, heat: 0.08 },
  { gap: 0.015, sweeps: 6000, heat: 0.3 },
  { gap: 0.015, sweeps: 6000, heat: 0.12 },
  { gap: 0.025, sweeps: 8000, heat: 0.2 },
  { gap: 0.025, sweeps: 8000, heat: 0.1 },
  { gap: 0.04, sweeps: 8000, heat: 0.4 },
  { gap: 0.04, sweeps: 8000, heat: 0.15 },
];
const FINAL_HEAT = 0.002;
const LEAST_EFFORT = 0.25;
/** A few operations settle long before many would. */
const MOST_SWEEPS_PER_OPERATION = 50;
/** After two rounds that found nothing, the likely cause is a battery that the step costs flatter. */
const HOLD_BATTERIES_EVERY = 3;

/** How far a candidate may be from the optimum, as a share of a whole day's cost at the same rate. */
export function gapOf({ horizon }: Search, { dispatch }: Candidate, bound: number): number {
  const excess = dispatch.objective - bound - tieMargin(horizon);
  const dayCost = (Math.abs(dispatch.objective - dispatch.penalty) * horizon.day.stepCount) / horizon.stepCount;
  return excess <= 0 ? 0 : excess / dayCost;
}

/** Rounds the relaxation, then anneals and prices in turn. A `known` candidate is kept unless it is beaten. */
export function improve(search: Search, relaxation: Relaxation, known?: Candidate): Candidate {
  const { horizon, workload } = search;
  if (known && gapOf(search, known, relaxation.bound + horizon.aims.minSaving) <= ROUNDS[0].gap) return known;
  const random = seededRandom("anneal");
  const heatUnit = operationStepCost(search);
  // A reschedule has less of the day to arrange, and is itself likely to be replaced.
  const effort = Math.max(LEAST_EFFORT, (horizon.stepCount / horizon.day.stepCount) ** 2);
  const cool = (costs: StepCosts, from: Starts, { sweeps, heat }: { sweeps: number; heat: number }) => {
    const counted = Math.ceil(effort * Math.min(sweeps, MOST_SWEEPS_PER_OPERATION * workload.count));
    const cooling = { sweeps: counted, hot: heat * heatUnit, cold: FINAL_HEAT * heatUnit };
    return priced(search, anneal(workload, costs, from, cooling, random));
  };

  const relaxedCosts = new StepCosts(horizon, workload.committedKw, relaxation);
  const rounded = bestRounding(search, relaxation, relaxedCosts);
  const first = cool(relaxedCosts, rounded, ROUNDS[0]);
  let best = known ? better(search, known, first) : first;
  if (gapOf(search, best, relaxation.bound) > ROUNDS[3].gap) best = better(search, best, priced(search, rounded));

  let fruitless = 0;
  for (const [at, cooling] of ROUNDS.entries()) {
    if (at === 0) continue;
    if (gapOf(search, best, relaxation.bound) <= cooling.gap) break;
    const { dispatch } = best;
    const hold = dispatch.batteryKw.length > 0 && fruitless % HOLD_BATTERIES_EVERY === HOLD_BATTERIES_EVERY - 1;
    const costs =
      at % 2 === 0 && !hold
        ? relaxedCosts
        : new StepCosts(horizon, dispatch.loadKw, { ...dispatch, heldTo: hold ? dispatch : undefined });
    const latest = cool(costs, best.starts, hold ? { sweeps: cooling.sweeps / 4, heat: 0.015 } : cooling);
    best = better(search, best, latest);
    fruitless = best === latest ? 0 : fruitless + 1;
  }
  return best;
}

function bestRounding({ workload }: Search, { counters, values }: Relaxation, costs: StepCosts): Starts {
  const roundings = Array.from({ length: ROUNDINGS }, (_, at) => {
    const starts = round(workload, counters, values, (at + 0.5) / ROUNDINGS);
    return { starts, cost: costs.total(loadOf(workload, starts)) };
  });
  return roundings.reduce((best, rounding) => (rounding.cost < best.cost ? rounding : best)).starts;
}
