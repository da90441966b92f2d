import { loadPlanner } from "@sunshift/planner";
import { type Command, InvalidArgumentError } from "commander";
import { type CaseFlags, loadCases, withCaseArguments } from "./cases.ts";
import { startMip } from "./mip/client.ts";
import type { Formulation, MipResult } from "./mip/solve.ts";
import { percentAbove, startTable } from "./report.ts";
import { geometricMean, timePlan } from "./timing.ts";

interface Flags extends CaseFlags {
  cap: number;
  skipPaper?: boolean;
}

interface Comparison {
  formulation: Formulation;
  result: MipResult;
  ratio: number;
}

export function addPlanner(program: Command): void {
  withCaseArguments(program.command("planner", { isDefault: true }))
    .description("the planner against HiGHS's MIP solver, stopped at a 1% gap")
    .option("--cap <seconds>", "the most time for one MIP solve", seconds, 20)
    .option("--skip-paper", "leave out the paper's model, which mostly runs to the cap")
    .action(run);
}

function seconds(text: string): number {
  if (!(Number(text) > 0 && Number(text) <= 86_400)) throw new InvalidArgumentError("Give seconds, up to 86400.");
  return Number(text);
}

async function run(sites: string[], flags: Flags): Promise<void> {
  const cases = await loadCases(sites, flags);
  const formulations: Formulation[] = flags.skipPaper ? ["cumulative"] : ["cumulative", "paper"];
  const planner = await loadPlanner();
  timePlan(planner, cases[0].problem);
  const mip = startMip(flags.cap);

  console.log(`Warm solvers, model building included. The planner's time is the median of three solves.`);
  console.log(
    `"gap" is to the solver's own bound. * stopped at the ${flags.cap} s cap, so the true ratio is higher.\n`,
  );
  const printRow = startTable(
    cases.map(({ name }) => name),
    [
      ...["planner ms", "cost", "gap", "over best"],
      ...formulations.flatMap((formulation) => [`${formulation} ms`, "cost", "gap", "ratio"]),
    ],
  );
  const comparisons: Comparison[] = [];
  for (const { name, problem, bestKnown } of cases) {
    const { schedule, elapsedMs } = timePlan(planner, problem);
    const { cost, lowerBound, shortfalls } = schedule;
    const cells = [
      elapsedMs.toFixed(0),
      cost.toFixed(3),
      percentAbove(cost, lowerBound),
      percentAbove(cost, bestKnown),
    ];
    for (const formulation of formulations) {
      const result = await mip.solve(formulation, problem);
      const comparison = { formulation, result, ratio: result.elapsedMs / elapsedMs };
      // The MIP's goals are hard, so on a day that falls short the two solve different problems.
      if (shortfalls.length === 0 && result.outcome !== "infeasible") comparisons.push(comparison);
      cells.push(...mipCells(comparison));
    }
    printRow(name, cells);
    if (shortfalls.length > 0) console.log(`  Left out of the means: ${shortfalls[0].message}`);
  }
  await mip.close();

  console.log();
  for (const name of formulations) {
    const own = comparisons.filter(({ formulation }) => formulation === name);
    console.log(`Against the ${name} model: ${verdict(own)}`);
  }
}

function mipCells({ result: { outcome, elapsedMs, cost, bound }, ratio }: Comparison): string[] {
  if (outcome === "infeasible") return [elapsedMs.toFixed(0), "no plan", "-", "-"];
  const mark = outcome === "capped" ? "*" : "";
  return [elapsedMs.toFixed(0) + mark, cost?.toFixed(3) ?? "none", percentAbove(cost, bound), ratio.toFixed(1) + mark];
}

function verdict(comparisons: readonly Comparison[]): string {
  if (comparisons.length === 0) return "no day could be compared.";
  const capped = comparisons.filter(({ result }) => result.outcome === "capped").length;
  const ratios = comparisons.map(({ ratio }) => ratio);
  return (
    `the planner is ${capped > 0 ? "at least " : ""}${geometricMean(ratios).toFixed(1)} times as fast ` +
    `(geometric mean; days: ${ratios.length}, capped: ${capped}, least ratio: ${Math.min(...ratios).toFixed(1)}).`
  );
}
