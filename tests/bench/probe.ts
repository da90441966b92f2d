// One measurement in a process of its own, so that the peak memory is that measurement's alone.
import { simulate } from "@sunshift/library";
import { loadPlanner } from "@sunshift/planner";
import { loadCases } from "./cases.ts";
import { byTheMinute, twiceTheMachines } from "./enlarge.ts";
import { percentAbove } from "./report.ts";
import { timePlan } from "./timing.ts";

export type Task = "base" | "enlarged" | "simulated";

export interface Measurement {
  elapsedMs: number;
  peakMegabytes: number;
  machines: number;
  steps: number;
  gap: string;
  shortfalls: number;
}

const [task, path, date] = process.argv.slice(2);

async function planned(): Promise<Omit<Measurement, "peakMegabytes">> {
  const [{ problem: base }] = await loadCases([path], { date });
  const problem = task === "base" ? base : twiceTheMachines(byTheMinute(base));
  const planner = await loadPlanner();
  timePlan(planner, base, 2);
  const { schedule, elapsedMs } = timePlan(planner, problem, 1);
  return {
    elapsedMs,
    machines: problem.site.machines.length,
    steps: problem.day.stepCount,
    gap: percentAbove(schedule.cost, schedule.lowerBound),
    shortfalls: schedule.shortfalls.length,
  };
}

async function simulated(): Promise<Omit<Measurement, "peakMegabytes">> {
  const startMs = performance.now();
  const { machines, steps, shortfalls } = await simulate(path, { date });
  const elapsedMs = performance.now() - startMs;
  return { elapsedMs, machines: machines.length, steps: steps.length, gap: "-", shortfalls: shortfalls.length };
}

const measured = await (task === "simulated" ? simulated() : planned());
console.log(JSON.stringify({ ...measured, peakMegabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
