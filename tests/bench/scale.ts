import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { type Case, type CaseFlags, loadCases, withCaseArguments } from "./cases.ts";
import type { Measurement, Task } from "./probe.ts";
import { startTable } from "./report.ts";

const LABELS: Record<Task, string> = {
  base: "S1",
  enlarged: "S1, 1-minute steps, twice the machines",
  simulated: "a whole simulated day",
};

export function addScale(program: Command): void {
  withCaseArguments(program.command("scale"))
    .description("how time and memory grow with the line, and the memory of a simulated day")
    .action(run);
}

async function run(sites: string[], flags: CaseFlags): Promise<void> {
  console.log("Each row is a process of its own. S1 is timed warm; memory is the process's peak resident size.");
  for (const each of await loadCases(sites, flags)) {
    console.log(`\n${each.name}`);
    const printRow = startTable(Object.values(LABELS), ["machines", "steps", "ms", "peak MB", "gap", "shortfalls"]);
    const row = (task: Task) => {
      const measured = measure(task, each);
      const figures = [measured.machines, measured.steps, measured.elapsedMs, measured.peakMegabytes];
      printRow(LABELS[task], [...figures.map((value) => value.toFixed(0)), measured.gap, String(measured.shortfalls)]);
      return measured;
    };
    const [base, enlarged] = [row("base"), row("enlarged"), row("simulated")];
    const growth = (of: (measured: Measurement) => number) => (of(enlarged) / of(base)).toFixed(1);
    console.log(
      `${growth(({ machines, steps }) => machines * steps)} times the size takes ` +
        `${growth(({ elapsedMs }) => elapsedMs)} times the time and ` +
        `${growth(({ peakMegabytes }) => peakMegabytes)} times the memory.`,
    );
  }
}

function measure(task: Task, { path, problem }: Case): Measurement {
  const probe = fileURLToPath(new URL("./bench-probe.js", import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [probe, task, path, problem.day.date], { encoding: "utf8" }));
}
