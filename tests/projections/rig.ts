// Real servers for one test file, and a database of its own for each test.
import { setTimeout as sleep } from "node:timers/promises";
import { connectBus } from "@sunshift/jetstream";
import { openProjections } from "@sunshift/projections";
import postgres from "postgres";
import { testNats, testPostgres } from "../servers.ts";
import { FORMAT_1, storedEvents } from "../stored-logs/stored.ts";

const TABLES = ["runs", "steps", "schedule_versions", "daily_figures", "skipped_events", "progress"];

export async function until(holds) {
  for (const deadlineMs = Date.now() + 60_000; !(await holds()); await sleep(25)) {
    if (Date.now() > deadlineMs) throw new Error(`Gave up waiting for ${holds}`);
  }
}

/** The stored day's events, after `change` has had their bodies. */
export function day(change = (_bodies) => undefined) {
  const events = storedEvents(FORMAT_1);
  change(events.map(({ body }) => body));
  return events;
}

export async function append(bus, runId, events, fromSequence = 1) {
  for (const [at, event] of events.entries()) await bus.log.append(runId, fromSequence + at, event, at / 7);
}

export function useServers() {
  const forTest = [];
  let server = { url: "", stop: async () => undefined };
  let databases = 0;
  beforeAll(async () => {
    server = await testPostgres();
  });
  afterEach(async () => {
    for (const end of forTest.splice(0).reverse()) await end();
  });
  afterAll(() => server.stop());

  async function newLog() {
    const nats = await testNats();
    const bus = await connectBus({ ...nats, name: "test" });
    forTest.push(nats.stop, bus.close);
    return { ...bus, url: nats.url, token: nats.token };
  }

  async function newDatabase() {
    const name = `case_${++databases}`;
    const admin = postgres(server.url);
    await admin`create database ${admin(name)}`;
    await admin.end();
    const url = server.url.replace(/[^/]*$/, name);
    const sql = postgres(url, { onnotice: () => undefined });
    const projections = openProjections(url);
    forTest.push(sql.end, projections.close);

    /** Starts a replica. */
    function follow(source) {
      const [replica, stopping, errors] = [openProjections(url), new AbortController(), []];
      const following = replica.follow(source, stopping.signal, (error) => errors.push(error.message));
      const stop = async () => {
        stopping.abort();
        await following;
        await replica.close();
      };
      forTest.push(stop);
      return { ...replica, errors, stop };
    }

    return {
      url,
      sql,
      projections,
      follow,
      caughtUp: (bus) => until(async () => (await projections.position()) === (await bus.lastPosition())),
      /** Every column of every row, as text. */
      async dump() {
        const rowsOf = async (table) => [
          table,
          (await sql`select t::text from sunshift.${sql(table)} t`).map(({ t }) => t),
        ];
        return Object.fromEntries(
          (await Promise.all(TABLES.map(rowsOf))).map(([name, rows]) => [name, [...rows].sort()]),
        );
      },
    };
  }

  return { newLog, newDatabase };
}
