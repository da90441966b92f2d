import type { Highs } from "highs";
import type { WholeProblem } from "../cases.ts";
import { addEnergy } from "./energy.ts";
import { MipModel, type Term } from "./model.ts";
import { cumulativeLine, linesOf, paperLine } from "./production.ts";

const FORMULATIONS = { paper: paperLine, cumulative: cumulativeLine };

export type Formulation = keyof typeof FORMULATIONS;

export interface MipRequest {
  formulation: Formulation;
  problem: WholeProblem;
  capSeconds: number;
  relativeGap: number;
}

export interface MipResult {
  outcome: "solved" | "capped" | "infeasible";
  elapsedMs: number;
  /** Of the best plan found, if any was. */
  cost?: number;
  bound?: number;
}

const FEASIBLE_SOLUTION = 2;

export function solveMip(highs: Highs, { formulation, problem, capSeconds, relativeGap }: MipRequest): MipResult {
  const startMs = performance.now();
  const built = new MipModel();
  const loadKw = Array.from({ length: problem.day.stepCount }, (): Term[] => []);
  for (const line of linesOf(problem.site)) FORMULATIONS[formulation](built, line, loadKw);
  addEnergy(built, problem, loadKw);

  return highs.withModel((model): MipResult => {
    model.options.set({ output_flag: false, mip_rel_gap: relativeGap, time_limit: capSeconds });
    model.passModel(built.data());
    const { modelStatus } = model.run();
    const elapsedMs = performance.now() - startMs;
    const { optimal, timeLimit, infeasible, unboundedOrInfeasible } = highs.constants.modelStatus;
    if (modelStatus === infeasible || modelStatus === unboundedOrInfeasible)
      return { outcome: "infeasible", elapsedMs };
    if (modelStatus !== optimal && modelStatus !== timeLimit) throw new Error(`HiGHS ended with status ${modelStatus}`);
    return {
      outcome: modelStatus === optimal ? "solved" : "capped",
      elapsedMs,
      cost: model.info.get("primal_solution_status") === FEASIBLE_SOLUTION ? model.getObjectiveValue() : undefined,
      bound: Number(model.info.get("mip_dual_bound")),
    };
  });
}
