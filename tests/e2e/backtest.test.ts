import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BIN, DATE, EAGER, hourlyCsv, json, machines, sunshift, workshop } from "./workshop.ts";

const BREAKING = { machines: machines({ meanMinutesToFailure: 150, meanMinutesToRepair: 40 }), trigger: EAGER };
const cacheIn = (folder) => ({ XDG_CACHE_HOME: join(folder, "cache") });
const backtest = (folder, flags) => json(folder, `backtest site.yaml ${flags}`, cacheIn(folder));
const untimed = (runs) => runs.map(({ solveMs, ...run }) => run);

test("runs are those of simulate and plan, in one order with any number of workers", () => {
  const folder = workshop(BREAKING);
  const flags = `--from ${DATE} --to 2025-06-12 --policy eths,hindsight,sunshift --seeds 2`;
  const { runs, summary, baselines } = backtest(folder, `${flags} --jobs 3`);
  expect(untimed(backtest(folder, `${flags} --jobs 1`).runs)).toEqual(untimed(runs));
  expect(runs.map(({ date, policy, seed }) => `${date} ${policy} ${seed}`)).toEqual(
    [DATE, "2025-06-12"].flatMap((date) =>
      ["eths", "hindsight", "sunshift"].flatMap((policy) => [1, 2].map((seed) => `${date} ${policy} ${seed}`)),
    ),
  );
  for (const run of [runs[1], runs[10]]) {
    const day = json(folder, `simulate site.yaml --date ${run.date} --policy ${run.policy} --seed ${run.seed}`);
    expect(run).toMatchObject({ digest: day.digest, cost: day.cost, reschedules: day.reschedules.length });
    expect(run.onTime).toBe(day.orders[0].finishedOnTime === 10);
  }
  expect(runs[3].cost).toEqual(json(folder, `plan site.yaml --date ${DATE} --hindsight`).cost);
  expect(summary[0].savingOnUsualPerDay).toBeCloseTo(baselines[0].costPerDay - summary[0].costPerDay, 4);
  expect(readdirSync(join(folder, "cache/sunshift"))).toEqual([]);
});

test("real-time prices are billed as simulate and plan bill them", () => {
  const prices = hourlyCsv(DATE, (hour) => 0.2 + 0.1 * Math.sin(hour));
  const grid = { prices: "real-time", buyPerKwh: { file: "p.csv", column: "value" } };
  const folder = workshop({ grid }, { "p.csv": prices });
  const [usual, hindsight] = backtest(folder, `--from ${DATE} --to ${DATE} --policy usual,hindsight`).runs;
  const { digest, cost } = json(folder, `simulate site.yaml --date ${DATE} --policy usual`);
  expect(usual).toMatchObject({ digest, cost });
  expect(hindsight.cost).toEqual(json(folder, `plan site.yaml --date ${DATE} --hindsight`).cost);
});

test("a day with a gap is listed and skipped, and a range with no good day is bad input", () => {
  const prices = hourlyCsv(DATE, (hour) => (hour === 30 ? undefined : 0.2));
  const folder = workshop({ grid: { buyPerKwh: { file: "p.csv", column: "value" } } }, { "p.csv": prices });
  const line = (from) => `backtest site.yaml --from ${from} --to 2025-06-12 --csv runs.csv`;
  const { status, stdout, stderr } = sunshift(folder, line(DATE), cacheIn(folder));
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.split("\n")[2]).toMatch(/^sunshift cost .* than usual, and met every order on 1 of 1 day\.$/);
  expect(stdout).toMatch(/2025-06-12 {2}p\.csv: grid\.buyPerKwh .* has no values from 2025-06-12T08:00/);
  const rows = readFileSync(join(folder, "runs.csv"), "utf8").trim().split("\r\n");
  expect(rows.map((row) => row.split(",")[1])).toEqual(["policy", "sunshift", "usual", "hindsight"]);
  expect(sunshift(folder, line("2025-06-12"), cacheIn(folder))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/No day .* has no values/),
  });
});

test.each([
  ["--to 2025-06-10", "before it begins"],
  ["--to 2045-06-10", "the limit is 3660"],
  ["--to 2025-06-31", "2025-06-31"],
  ["--to 2026-06-11 --seeds 1000", "the limit is 100000"],
  [`--to ${DATE} --seeds 0`, "from 1 to 1000"],
  [`--to ${DATE} --jobs 65`, "from 1 to 64"],
  [`--to ${DATE} --policy eths,best`, 'no policy "best"'],
  [`--to ${DATE} --csv site.yaml`, "not an earlier result"],
  [`--to ${DATE} --csv absent/runs.csv`, "cannot be written"],
])("%s is refused", (flags, words) => {
  const { status, stderr } = sunshift(workshop(), `backtest site.yaml --from ${DATE} ${flags}`);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(words) });
});

test("a killed backtest resumes, but not with results for a site that has changed since", async () => {
  const folder = workshop(BREAKING);
  const path = join(folder, "journal");
  const flags = `--from ${DATE} --to 2025-06-16 --policy usual --jobs 1 --journal journal`;
  const child = spawn(process.execPath, [BIN, "backtest", "site.yaml", ...flags.split(" ")], { cwd: folder });
  const exit = once(child, "exit");
  while (child.exitCode === null && !(existsSync(path) && readFileSync(path, "utf8").includes("]\n"))) await sleep(2);
  child.kill("SIGKILL");
  await exit;
  const text = readFileSync(path, "utf8");
  const [, noted] = JSON.parse(text.split("\n")[1].slice(65));

  // No run made again would take the same time to the nanosecond.
  const resumed = backtest(folder, flags);
  expect(resumed.runs).toHaveLength(6);
  expect(resumed.runs[0]).toMatchObject(noted);
  expect(existsSync(path)).toBe(false);

  writeFileSync(path, text);
  const site = join(folder, "site.yaml");
  writeFileSync(site, readFileSync(site, "utf8").replace("baseLoadKw: 2", "baseLoadKw: 3"));
  expect(backtest(folder, flags).runs[0].cost.total).toBeGreaterThan(noted.cost.total);
});
