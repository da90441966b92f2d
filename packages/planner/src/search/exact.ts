import { type Highs, solveOnce } from "../highs.ts";
import { objectiveUnit } from "../model/part.ts";
import { jointModel } from "../relax/relax.ts";
import { round } from "../relax/round.ts";
import { type Candidate, priced, type Search, tieMargin } from "./candidate.ts";

const MAX_STEPS = 24;
const MAX_OPERATIONS = 12;
const MAX_NODES = 500;

/** With few operations, one misplaced is a large share of the cost; and branch and bound is quick. */
export function isSmall({ horizon, workload }: Search): boolean {
  return horizon.stepCount <= MAX_STEPS && workload.count <= MAX_OPERATIONS;
}

/** The joint model with whole counts and a switch for each exclusive pair, solved by HiGHS's branch and bound. */
export function solveExactly(highs: Highs, search: Search): Candidate | undefined {
  const { energy, counters } = jointModel(search.horizon, search.workload);
  const { model } = energy;
  const switches = energy.exclusives.map(({ first, second }) => {
    const firstInUse = model.column(model.steps[first], 0, 0, 1);
    model.row(
      -Infinity,
      [
        [first, 1],
        [firstInUse, -model.upper[first]],
      ],
      0,
    );
    model.row(
      -Infinity,
      [
        [second, 1],
        [firstInUse, model.upper[second]],
      ],
      model.upper[second],
    );
    return firstInUse;
  });
  const integrality = new Int32Array(model.cost.length);
  for (const column of [...switches, ...counters.flatMap(({ columns }) => [...columns])]) {
    if (column >= 0) integrality[column] = highs.constants.variableType.integer;
  }

  const options = {
    mip_rel_gap: 0,
    mip_abs_gap: tieMargin(search.horizon) / objectiveUnit(search.horizon),
    mip_max_nodes: MAX_NODES,
  };
  const values = solveOnce(highs, { ...model.data(), integrality }, options, (solved) =>
    solved.info.get("primal_solution_status") === highs.constants.solutionStatus.feasible
      ? solved.getSolution().colValue
      : undefined,
  );
  if (values === undefined) return undefined;
  const guide = switches.map((firstInUse) => values[firstInUse] > 0.5);
  return priced(search, round(search.workload, counters, values, 0.5), guide);
}
