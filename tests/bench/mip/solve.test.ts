import { Problem } from "@sunshift/contracts";
import loadHighs from "highs";
import { solveMip } from "./solve.ts";

const stage = (machine, durationSteps) => ({ alternatives: [{ machine, durationSteps }] });

function problemDue(dueStep) {
  const battery = { minKwh: 0, maxKwh: 1, startKwh: 0, endKwh: 0, powerKw: 1, efficiency: 1, fixedCostPerDay: 7 };
  return Problem.create({
    site: {
      batteries: [battery],
      machines: [{ runKw: 1 }, { runKw: 10 }],
      products: [{ route: [stage(0, 1), stage(1, 2)] }],
      orders: [{ quantity: 2, dueStep }],
    },
    day: { stepMinutes: 60, stepCount: 7 },
    conditions: { buyPerKwh: [5, 4, 4, 3, 2, 1, 1], sellPerKwh: Array(7).fill(0), baseLoadKw: Array(7).fill(0) },
  });
}

// Prices only fall, so all work is as late as it can be and the battery adds only its fixed cost.
describe.each(["paper", "cumulative"])("the %s model", (formulation) => {
  const solve = async (dueStep) =>
    solveMip(await loadHighs(), { formulation, problem: problemDue(dueStep), capSeconds: 60, relativeGap: 0 });

  test.each([
    [7, 4 + 2 + 10 * (3 + 2 + 1 + 1) + 7],
    [5, 5 + 4 + 10 * (4 + 4 + 3 + 2) + 7],
  ])("finds the optimum worked out on paper when due at step %d", async (dueStep, cost) => {
    expect((await solve(dueStep)).cost).toBeCloseTo(cost);
  });

  test("finds no plan when the work cannot fit", async () => {
    expect((await solve(4)).outcome).toBe("infeasible");
  });
});
