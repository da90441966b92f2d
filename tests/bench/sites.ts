import { setTimeout as sleep } from "node:timers/promises";
import { Entry, present } from "@sunshift/contracts";
import { STREAMS } from "@sunshift/jetstream";
import { total } from "@sunshift/physics";
import { loadSite, siteDay } from "@sunshift/site";
import type { Command } from "commander";
import postgres from "postgres";
import { type Rig, startRig } from "../rig.ts";
import { count, withOneDay } from "./day-arguments.ts";
import { percentile, playDay } from "./plant.ts";
import { startTable } from "./report.ts";
import { requireProc, usageByName } from "./usage.ts";

interface Flags {
  date: string;
  counts: number[];
  paceMs: number;
  reschedule?: boolean;
}

type SiteDay = ReturnType<typeof siteDay>;

const PACED_STEPS = 12;
const OPTIMISERS = 2;

export function addSites(program: Command): void {
  withOneDay(program.command("sites"))
    .description("many sites at once through the real processes: throughput, latency, memory and CPU time")
    .option("--counts <counts>", "of sites, with commas between", (text) => text.split(",").map(count), [10, 100])
    .option("--pace-ms <ms>", "between a site's steps in the paced stretch", count, 1000)
    .option("--reschedule", "let S3 fire, so that the solver sets the pace")
    .action(run);
}

async function run(sitePath: string, flags: Flags): Promise<void> {
  requireProc();
  const day = siteDay(await loadSite(sitePath), flags.date);
  if (!flags.reschedule) day.drift = { ...day.drift, threshold: Number.MAX_SAFE_INTEGER };
  console.log(
    `Each site is ${day.site.id} with its own breakdowns, for a whole day of ${day.day.stepCount} steps: flat out, ` +
      `but for ${PACED_STEPS} steps at midday that come ${flags.paceMs} ms apart. S3 ${flags.reschedule ? "fires" : "is evaluated but never fires"}.`,
  );
  const columns: Map<string, string>[] = [];
  for (const sites of flags.counts) {
    const rig = await startRig({ optimisers: OPTIMISERS });
    columns.push(await measure(rig, day, sites, flags.paceMs).finally(rig.stop));
  }
  const names = [...columns[0].keys()];
  const printRow = startTable(
    names,
    flags.counts.map((sites) => `${sites} sites`),
  );
  for (const name of names)
    printRow(
      name,
      columns.map((column) => column.get(name) ?? "-"),
    );
}

async function snapshot(rig: Rig) {
  const atMs = performance.now();
  await rig.projected();
  const { state } = await rig.manager.streams.info(STREAMS.log);
  return { atMs, usage: usageByName(rig), logBytes: state.bytes, resumedMs: performance.now() };
}

/** Holds each site until all have come, and then takes a snapshot. */
function meeting(rig: Rig, sites: number) {
  let arrived = 0;
  let release = () => {};
  const taken = new Promise<void>((resolve) => {
    release = resolve;
  }).then(() => snapshot(rig));
  return {
    taken,
    arrive() {
      if (++arrived === sites) release();
      return taken;
    },
  };
}

async function measure(rig: Rig, day: SiteDay, sites: number, paceMs: number): Promise<Map<string, string>> {
  const { stepCount } = day.day;
  const pacedFrom = Math.floor((stepCount - PACED_STEPS) / 2);
  const pacedTo = pacedFrom + PACED_STEPS;
  const meetings = new Map([0, pacedFrom, pacedTo].map((step) => [step, meeting(rig, sites)]));
  const met = (step: number) => present(meetings.get(step), "the meeting").taken;
  const outturn = day.measured();

  const idle = await snapshot(rig);
  const played = await Promise.all(
    Array.from({ length: sites }, (_, at) =>
      playDay(rig.client, { ...day, site: { ...day.site, id: `site-${at + 1}` } }, outturn, at + 1, async (step) => {
        await meetings.get(step)?.arrive();
        if (step < pacedFrom || step >= pacedTo) return;
        // Sites are spread evenly over the interval.
        const dueMs = (await met(pacedFrom)).resumedMs + (step - pacedFrom + at / sites) * paceMs;
        await sleep(Math.max(0, dueMs - performance.now()));
      }),
    ),
  );
  const ended = await snapshot(rig);
  const [planned, morning, paced] = await Promise.all([0, pacedFrom, pacedTo].map(met));

  const steps = sites * stepCount;
  const flatOutMs = morning.atMs - planned.resumedMs + ended.atMs - paced.resumedMs;
  const stretches = {
    "flat out": played.flatMap(({ latenciesMs }) => latenciesMs.toSpliced(pacedFrom, PACED_STEPS)),
    paced: played.flatMap(({ latenciesMs }) => latenciesMs.slice(pacedFrom, pacedTo)),
  };
  const solves = played.flatMap((each) => each.solves);
  const bytesOf = (some: typeof solves) =>
    total(some.flatMap(({ request, answer }) => [request, answer].map((entry) => Entry.encode(entry).finish().length)));
  const rescheduleBytes = bytesOf(played.flatMap((each) => each.solves.slice(1)));
  const cpuMs = (name: string, from: typeof idle) =>
    (ended.usage.get(name)?.cpuMs ?? 0) - (from.usage.get(name)?.cpuMs ?? 0);
  const stepping = [...ended.usage.keys()].filter((name) => name !== "optimiser");

  const rows = new Map<string, string>();
  const row = (name: string, value: number, decimals = 0) => rows.set(name, value.toFixed(decimals));
  row("steps sent", steps);
  row("steps with setpoints", total(played.map(({ latenciesMs }) => latenciesMs.length)));
  row("steps in Postgres", await projectedSteps(rig));
  row("steps a second, flat out", (1000 * stretches["flat out"].length) / flatOutMs);
  row("steps a second offered, paced", (1000 * sites) / paceMs);
  for (const [name, latenciesMs] of Object.entries(stretches)) {
    row(`ms to setpoints, ${name}, p50`, percentile(latenciesMs, 0.5), 1);
    row(`ms to setpoints, ${name}, p99`, percentile(latenciesMs, 0.99), 1);
  }
  for (const [name, { megabytes }] of ended.usage) {
    row(`peak MB, ${name}`, megabytes / (name === "optimiser" ? OPTIMISERS : 1));
  }
  for (const name of stepping) row(`CPU ms a step, ${name}`, cpuMs(name, planned) / steps, 2);
  row("CPU ms a step, all", total(stepping.map((name) => cpuMs(name, planned))) / steps, 2);
  row("log bytes a step", (ended.logBytes - planned.logBytes - rescheduleBytes) / steps);
  row("solves", solves.length);
  row("CPU ms a solve, warm-up included", cpuMs("optimiser", idle) / solves.length);
  row("log bytes a solve", bytesOf(solves) / solves.length);
  row("log bytes a day, all told", ended.logBytes / sites);
  return rows;
}

async function projectedSteps({ postgresUrl }: Rig): Promise<number> {
  const sql = postgres(postgresUrl);
  const [{ steps }] = await sql<{ steps: number }[]>`
    select count(*)::integer as steps from sunshift.steps where cost is not null and expected_cost is not null`;
  await sql.end();
  return steps;
}
