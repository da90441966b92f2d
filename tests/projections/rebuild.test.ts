import { folderWith, sunshift } from "../e2e/workshop.ts";
import { append, day, until, useServers } from "./rig.ts";

const { newLog, newDatabase } = useServers();

/** A log with one finished run and one under way, and a database that has followed it. */
async function followed() {
  const [bus, database] = await Promise.all([newLog(), newDatabase()]);
  const replica = database.follow(bus);
  await Promise.all([append(bus, "finished", day()), append(bus, "open", day().slice(0, 100))]);
  await database.caughtUp(bus);
  return { bus, replica, ...database };
}

test("the command gives the original rows back, whatever was done to the tables", async () => {
  const { bus, url, sql, dump } = await followed();
  const original = await dump();
  expect([original.runs.length, original.daily_figures.length, original.steps.length]).toEqual([2, 1, 67]);
  const env = { SUNSHIFT_NATS_URL: bus.url, SUNSHIFT_NATS_TOKEN: bus.token, SUNSHIFT_POSTGRES_URL: url };

  for (const damage of [
    "update sunshift.steps set cost = 0; delete from sunshift.runs; insert into sunshift.steps values ('x', 1, now())",
    "drop table sunshift.daily_figures",
  ]) {
    await sql.unsafe(damage).simple();
    const { status, stdout, stderr } = sunshift(folderWith(), "rebuild --json", env);
    expect([status, stderr]).toEqual([0, ""]);
    expect(JSON.parse(stdout)).toEqual({ events: day().length + 100, runs: 2, skippedEvents: 0 });
    expect(await dump()).toEqual(original);
  }
});

test("readers see the old rows during a rebuild and after one that fails, and followers carry on after it", async () => {
  const { bus, sql, dump, projections, caughtUp, replica } = await followed();
  await sql`create view costs as select run_id, total_cost from sunshift.daily_figures`;
  const original = await dump();
  const pausing = (midway) => ({
    ...bus,
    async *tail(position, signal) {
      for await (const batch of bus.tail(position, signal)) {
        yield batch.slice(0, 1);
        await midway();
        yield batch.slice(1);
      }
    },
  });

  await expect(projections.rebuild(pausing(() => Promise.reject(new Error("cut off"))))).rejects.toThrow("cut off");
  expect(await dump()).toEqual(original);

  let seen = {};
  await projections.rebuild(
    pausing(async () => {
      await append(bus, "open", day().slice(100), 101);
      seen = await dump();
    }),
  );
  expect(seen).toEqual(original);
  await caughtUp(bus);
  expect(await sql`select from costs`).toHaveLength(2);
  expect(replica.errors).toEqual([]);
});

test.each([
  ["another log", async (other) => other, /from another event log/],
  ["a backup of the log", async (other, bus) => ({ ...other, logId: bus.logId }), /events that the log does not/],
  [
    "a backup that has since grown longer",
    async (other, bus) => {
      await append(other, "later", day());
      return { ...other, logId: bus.logId };
    },
    /events that the log does not/,
  ],
])("the database is refused to %s until it is rebuilt", async (_, sourceOf, refusal) => {
  const [bus, other, { projections, follow, dump, caughtUp }] = await Promise.all([newLog(), newLog(), newDatabase()]);
  await Promise.all([append(bus, "old", day().slice(0, 20)), append(other, "new", day().slice(0, 10))]);
  await projections.rebuild(bus);
  const original = await dump();

  const source = await sourceOf(other, bus);
  const replica = follow(source);
  await until(() => replica.errors.length > 0);
  expect(replica.errors[0]).toMatch(refusal);
  await expect(replica.listRuns({ limit: 1 })).rejects.toThrow('Run "sunshift rebuild"');
  expect(await dump()).toEqual(original);

  await projections.rebuild(source);
  await append(other, "next", day().slice(0, 1));
  await caughtUp(other);
  expect((await replica.listRuns({ limit: 9 })).runs.map(({ runId }) => runId)).not.toContain("old");
});

test("a database from a newer release is left alone, even by a replica that was already running", async () => {
  const { bus, sql, dump, projections, replica } = await followed();
  await sql`insert into sunshift.migrations (version) values (999)`;
  const original = await dump();
  await append(bus, "next", day().slice(0, 1));
  await until(() => replica.errors.length > 1);
  expect(replica.errors[1]).toMatch(/schema version 999.*Upgrade Sunshift/);
  await expect(projections.rebuild(bus)).rejects.toThrow("schema version 999");
  expect(await dump()).toEqual(original);
});

test("the command names a setting that is missing", () => {
  const { status, stderr } = sunshift(folderWith(), "rebuild", { SUNSHIFT_NATS_URL: "", SUNSHIFT_POSTGRES_URL: "" });
  expect(status).toBe(2);
  expect(stderr).toMatch(/SUNSHIFT_NATS_URL is not set.*\n.*SUNSHIFT_POSTGRES_URL is not set/);
});
