import { rounded } from "@sunshift/document";
import { total } from "@sunshift/physics";
import { HINDSIGHT } from "../batch/job.ts";
import type { BacktestRun, PolicySummary } from "./report.ts";
import { USUAL } from "./request.ts";

/** Of the base's size, so that a saving stays positive at a site that earns more than it pays. */
export function shareOf(amount: number, base: number): number | null {
  return rounded(base) === 0 ? null : rounded(amount / Math.abs(base));
}

/** `all` holds this policy's runs and both baselines', for the same days and seeds. */
export function summarise(policy: string, all: readonly BacktestRun[], seedCount: number): PolicySummary {
  const runsOf = (name: string) => all.filter((run) => run.policy === name);
  const runs = runsOf(policy);
  const mean = (figure: (run: BacktestRun) => number, of = runs) => total(of.map(figure)) / of.length;
  const [cost, usual, hindsight] = [policy, USUAL, HINDSIGHT].map((name) =>
    mean((run) => run.cost.total, runsOf(name)),
  );
  const units = mean((run) => run.unitsFinished);
  const runsOnTime = runs.filter(({ onTime }) => onTime).length;
  return {
    policy,
    runs: runs.length,
    runsOnTime,
    onTimeShare: rounded(runsOnTime / runs.length),
    totalCost: rounded((cost * runs.length) / seedCount),
    costPerDay: rounded(cost),
    costPerUnit: shareOf(cost, units),
    unitsPerDay: rounded(units),
    savingOnUsualPerDay: rounded(usual - cost),
    savingOnUsualShare: shareOf(usual - cost, usual),
    aboveHindsightPerDay: rounded(cost - hindsight),
    aboveHindsightShare: shareOf(cost - hindsight, hindsight),
    reschedulesPerDay: rounded(mean((run) => run.reschedules)),
    solveMsPerDay: rounded(mean((run) => run.solveMs)),
    renewablesOnSiteShare: shareOf(
      mean((run) => run.renewablesOnSiteKwh),
      mean((run) => run.renewablesAvailableKwh),
    ),
    peakImportKw: runs.reduce((peakKw, run) => Math.max(peakKw, run.peakImportKw), 0),
  };
}
