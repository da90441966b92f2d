import type { Random } from "@sunshift/random";
import type { Starts, Workload } from "../work/workload.ts";
import { Shifter } from "./shifter.ts";
import type { StepCosts } from "./step-costs.ts";

export interface Cooling {
  sweeps: number;
  /** The worsening that is accepted about one time in three, at first and at last, in the site's currency. */
  hot: number;
  cold: number;
  /** What each operation costs that is not at its previous start. */
  moveCost?: number;
}

const LONG_EVERY = 8;
const SHORT_PUSH = 12;

/** Simulated annealing. Each sweep tries one shift of every operation. It ends on counted work, never on time. */
export function anneal(workload: Workload, costs: StepCosts, from: Starts, cooling: Cooling, random: Random): Starts {
  const shifter = new Shifter(workload, costs, from);
  const { moveCost = 0 } = cooling;
  const best = Int32Array.from(from);
  let [cost, bestCost] = [0, 0];
  for (let sweep = 0; sweep < cooling.sweeps; sweep++) {
    const temperature = cooling.hot * (cooling.cold / cooling.hot) ** (sweep / cooling.sweeps);
    // Long pushes cost the most to try and succeed the least, so most sweeps leave them out.
    const mostMoved = sweep % LONG_EVERY === 0 ? workload.count : SHORT_PUSH;
    for (let operation = 0; operation < workload.count; operation++) {
      const direction = random() < 0.5 ? 1 : -1;
      let added = shifter.try(operation, direction, mostMoved);
      if (moveCost > 0 && added < Infinity) added += moveCost * shifter.newlyMoved(direction);
      if (added > 0 && (added > 12 * temperature || random() > Math.exp(-added / temperature))) continue;
      shifter.accept(direction);
      cost += added;
    }
    if (cost < bestCost) {
      bestCost = cost;
      best.set(shifter.starts);
    }
  }
  return best;
}
