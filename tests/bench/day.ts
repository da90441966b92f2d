import { adjuster } from "@sunshift/adjuster";
import { type Entry, present } from "@sunshift/contracts";
import { startOf } from "@sunshift/document";
import { runDay } from "@sunshift/library/run-day";
import { loadPlanner, type Planner } from "@sunshift/planner";
import { type Solver, track } from "@sunshift/run";
import { loadSite, siteDay } from "@sunshift/site";
import type { Command } from "commander";
import { type Case, type CaseFlags, loadCases, withCaseArguments } from "./cases.ts";
import { startTable } from "./report.ts";
import { geometricMean } from "./timing.ts";

const POLICIES = ["sunshift", "eths"];
const FOLDS = 5;

export function addDay(program: Command): void {
  withCaseArguments(program.command("day"))
    .description("S2's time for a step, and a whole simulated day, against that day's S1")
    .action(run);
}

async function run(sites: string[], flags: CaseFlags): Promise<void> {
  const cases = await loadCases(sites, flags);
  const solver = onThisThread(await loadPlanner());
  for (const policy of POLICIES) await timeDay(cases[0], policy, solver);

  console.log("All warm, on one thread, with seed 1. S2 is all the adjuster's work for a step, folding included.");
  for (const policy of POLICIES) {
    console.log(`\n${policy}`);
    const headings = ["S1 ms", "S2 ms", "S1 / S2", "day ms", "day / S1", "reschedules"];
    const printRow = startTable(
      cases.map(({ name }) => name),
      headings,
    );
    const [steps, days]: number[][] = [[], []];
    for (const one of cases) {
      const { s1Ms, s2Ms, dayMs, reschedules } = await timeDay(one, policy, solver);
      steps.push(s1Ms / s2Ms);
      days.push(dayMs / s1Ms);
      const s2 = [s2Ms.toFixed(4), (s1Ms / s2Ms).toFixed(0)];
      printRow(one.name, [s1Ms.toFixed(0), ...s2, dayMs.toFixed(0), (dayMs / s1Ms).toFixed(1), String(reschedules)]);
    }
    const [meanSteps, fewest] = [geometricMean(steps), Math.min(...steps)].map((ratio) => ratio.toFixed(0));
    const [meanDay, longest] = [geometricMean(days), Math.max(...days)].map((ratio) => ratio.toFixed(1));
    console.log(`An S2 step takes 1/${meanSteps} of S1's time (geometric mean), and 1/${fewest} at most.`);
    console.log(`A day takes ${meanDay} S1 solves (geometric mean), and ${longest} at most.`);
  }
}

function onThisThread(planner: Planner): Solver {
  return {
    async solve(problem) {
      const startMs = performance.now();
      return { schedule: planner.plan(problem), fallbackReason: "", elapsedMs: performance.now() - startMs };
    },
    close: async () => undefined,
  };
}

async function timeDay({ path, problem }: Case, name: string, solver: Solver) {
  const { site, day, briefing, drift, measured } = siteDay(await loadSite(path), problem.day.date);
  const outturn = measured();
  const startMs = performance.now();
  const entries = await runDay({ site, day, briefing, seed: 1, policy: { name, drift } }, outturn, solver);
  const dayMs = performance.now() - startMs;
  const solves = entries.filter(({ event }) => event?.body?.$case === "schedulePublished");
  // A fresh copy each time, so that nothing remembered by an event's identity passes as speed.
  const foldsMs = Array.from({ length: FOLDS }, () => timeAdjuster(structuredClone(entries), day.stepCount));
  const medianMs = foldsMs.sort((one, other) => one - other)[Math.floor(FOLDS / 2)];
  return { s1Ms: solves[0].elapsedMs, s2Ms: medianMs / day.stepCount, dayMs, reschedules: solves.length - 1 };
}

/** Folds each event and asks for a decision after it, as a host does. */
function timeAdjuster(entries: readonly Entry[], stepCount: number): number {
  const [run, events] = [startOf(entries), entries.slice(1).map(({ event }) => present(event, "the entry's event"))];
  const startMs = performance.now();
  const tracker = track(adjuster, run);
  let decisions = 0;
  for (const event of events) {
    tracker.apply(event);
    if (tracker.owed()) decisions += 1;
  }
  const elapsedMs = performance.now() - startMs;
  if (decisions !== stepCount) throw new Error(`The adjuster decided ${decisions} times in ${stepCount} steps.`);
  return elapsedMs;
}
