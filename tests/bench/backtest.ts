import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "@sunshift/errors";
import type { BacktestReport } from "@sunshift/library";
import { addDays } from "@sunshift/series";
import type { Command } from "commander";
import { count } from "./day-arguments.ts";
import { startTable } from "./report.ts";

/** From dist/, where the bundle runs. */
const [BIN, EXAMPLE] = ["../bin/sunshift.js", "../examples/sheet-metal/site.yaml"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

/** Loaded before the command: it writes what the whole process used to descriptor 3. */
const PROBE = `import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
if (isMainThread) process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

interface Flags {
  from: string;
  days: number;
  seeds: number;
}

export function addBacktest(program: Command): void {
  program
    .command("backtest")
    .description("the command with one worker and with two, and its peak memory for a quarter of the range")
    .argument("[site]", "a site file", EXAMPLE)
    .option("--from <date>", "the first day", "2025-10-01")
    .option("--days <number>", "the length of the range", count, 16)
    .option("--seeds <number>", "for each day", count, 1)
    .action(run);
}

function run(site: string, flags: Flags): void {
  const shortDays = Math.ceil(flags.days / 4);
  const names = ["one worker, held to one core", "one worker", "two workers", "two workers, short range"];
  console.log("The whole command, start-up included, with the default policies.\n");
  const printRow = startTable(names, ["days", "wall s", "CPU s", "peak MB"]);
  const row = (name: string, jobs: number, days: number, launcher: string[] = []) => {
    const result = measure(site, { ...flags, days }, jobs, launcher);
    printRow(name, [String(result.days), result.wallS.toFixed(1), result.cpuS.toFixed(1), result.peakMb.toFixed(0)]);
    return result;
  };

  // V8 compiles and collects on other threads, so a lone worker uses more than one core unless it is held.
  const core = /list: (\d+)/.exec(String(spawnSync("taskset", ["-cp", String(process.pid)]).stdout))?.[1];
  const held = core === undefined ? undefined : row(names[0], 1, flags.days, ["taskset", "-c", core]);
  const one = row(names[1], 1, flags.days);
  const two = row(names[2], 2, flags.days);
  const short = row(names[3], 2, shortDays);
  if (one.results !== two.results) throw new Error("One worker and two gave different results.");

  const faster = ({ wallS }: typeof one) => (wallS / two.wallS).toFixed(2);
  console.log(`\nTwo workers are ${faster(one)} times as fast as one.`);
  console.log(held ? `Two cores are ${faster(held)} times as fast as one.` : "Holding it to one core needs taskset.");
  console.log(`${two.days} days take ${(two.peakMb / short.peakMb).toFixed(2)} times the memory of ${short.days}.`);
}

function measure(site: string, { from, days, seeds }: Flags, jobs: number, launcher: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "sunshift-bench-"));
  const options = { from, to: addDays(from, days - 1), seeds, jobs, journal: join(folder, "journal") };
  const [program, ...rest] = [
    ...launcher,
    ...[process.execPath, "--import", `data:text/javascript,${encodeURIComponent(PROBE)}`, BIN, "backtest", site],
    ...Object.entries(options).map(([name, value]) => `--${name}=${value}`),
    "--json",
  ];
  const startMs = performance.now();
  const { status, output } = spawnSync(program, rest, {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: 2 ** 28,
  });
  const wallS = (performance.now() - startMs) / 1000;
  rmSync(folder, { recursive: true });
  if (status !== 0) throw new InputError({ message: `The backtest did not finish. ${output[2]}` });
  const report: BacktestReport = JSON.parse(String(output[1]));
  const usage: NodeJS.ResourceUsage = JSON.parse(String(output[3]));
  return {
    days: report.days,
    wallS,
    cpuS: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    peakMb: usage.maxRSS / 1024,
    results: JSON.stringify(report.runs.map(({ digest, cost }) => [digest, cost])),
  };
}
