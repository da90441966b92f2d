import { join } from "node:path";
import postgres from "postgres";
import { sunshift } from "../e2e/workshop.ts";
import { startRig } from "../rig.ts";
import { faultyDay, referenceDay } from "./faulty-day.ts";
import { kill, killSolving, PROCESSES } from "./kills.ts";
import { repeatJobs, repeatNotices, repeatTelemetry } from "./repeats.ts";
import { seededDays } from "./seeded.ts";

const SITE = join(__dirname, "site.yaml");
let rig: Awaited<ReturnType<typeof startRig>>;
let reference: Awaited<ReturnType<typeof referenceDay>>;

beforeAll(async () => {
  rig = await startRig();
  reference = await referenceDay(SITE, 3, rig.dataDir);
});
afterAll(() => rig.stop());

test("a day with breakdowns and reschedules has the digest that it has in one process", async () => {
  expect(Math.min(reference.document.breakdowns.length, reference.document.reschedules.length)).toBeGreaterThan(1);
  await faultyDay(rig, reference, []);
});

test("a day that differs is caught, as is a kill that never came", async () => {
  await expect(faultyDay(rig, { ...reference, seed: 1 }, [])).rejects.toThrow(/schedule versions|digest/);
  await expect(faultyDay(rig, reference, [kill(rig, "ingest", 9999)])).rejects.toThrow("not alive to be killed");
});

test.each(PROCESSES)("the day is the same when %s is killed mid-day, and no other process dies", async (name) => {
  const others = () => rig.deployment.processes().filter((each) => each.name !== name);
  const before = others();
  const fault = name === "optimiser" ? killSolving(rig, 10) : kill(rig, name, 120 + PROCESSES.indexOf(name));
  await faultyDay(rig, reference, [fault]);
  expect(others()).toEqual(before);
});

test("the day is the same when notices, solver jobs and telemetry are all delivered again", () =>
  faultyDay(rig, reference, [repeatNotices(rig), repeatJobs(rig), repeatTelemetry(rig)]));

test.each([1, 2, 3])("the day is the same under the random faults of seed %i", async (seed) => {
  await (await seededDays(rig, SITE)(seed)).run();
});

test("after all that, rebuild --data gives the same rows", async () => {
  const sql = postgres(rig.postgresUrl);
  const tables = ["runs", "steps", "schedule_versions", "daily_figures", "skipped_events"];
  const dump = () =>
    Promise.all(tables.map(async (table) => [...(await sql`select t::text from sunshift.${sql(table)} t order by 1`)]));
  try {
    await faultyDay(rig, reference, []);
    const original = await dump();
    const { status, stdout } = sunshift(rig.dataDir, "rebuild --data .");
    expect([status, stdout]).toEqual([0, expect.stringContaining(`Rebuilt ${original[0].length} run`)]);
    expect(await dump()).toEqual(original);
  } finally {
    await sql.end();
  }
});
