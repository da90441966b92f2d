import { event, Problem, RunSolve, WhatIfAnswer } from "@sunshift/contracts";
import { type Bus, connectBus } from "@sunshift/jetstream";
import { sunshift } from "../e2e/workshop.ts";
import { killableNats } from "../servers.ts";
import { runStarted, startService, until } from "./processes.ts";

let server: Awaited<ReturnType<typeof killableNats>>;
let bus: Bus;
let started = [];
beforeEach(async () => {
  server = await killableNats();
  bus = await connectBus({ ...server, name: "test" });
});
afterEach(async () => {
  await Promise.all(started.map((service) => service.stop("SIGKILL")));
  started = [];
  await bus.close();
  await server.stop();
});

async function start(name) {
  const service = await startService(name, server);
  started.push(service);
  return service;
}

async function open(runId, priority = "interactive") {
  await bus.runs.open(runId, priority);
  await bus.log.append(runId, 1, await runStarted());
}
const kinds = async (runId) => (await bus.log.read(runId)).map(({ event }) => event.body.$case);

test("a service reports its health, is unready without NATS, and drains on SIGTERM", async () => {
  const service = await start("adjuster");
  const statuses = () => Promise.all(["/healthz", "/readyz"].map(async (path) => (await service.get(path)).status));
  expect(await statuses()).toEqual([200, 200]);
  expect(await service.metric("process_resident_memory_bytes")).toBeGreaterThan(1e7);
  await server.kill();
  await until(async () => `${await statuses()}` === "200,503");
  await server.restart();
  await until(async () => `${await statuses()}` === "200,200");
  expect(await service.stop()).toBe(0);
  expect(service.lines.map(({ msg }) => msg)).toEqual(["ready", "draining", "stopped"]);
  expect(JSON.stringify(service.lines)).not.toContain(server.token);
});

test("bad settings are named, and exit with 2", () => {
  const { status, stderr } = sunshift(".", "service ingest", { SUNSHIFT_NATS_URL: "", SUNSHIFT_HEALTH_PORT: "high" });
  expect(status).toBe(2);
  expect(stderr).toMatch(/SUNSHIFT_NATS_URL is not set[\s\S]*SUNSHIFT_HEALTH_PORT is not valid/);
});

test("replicas share the open runs, take over from a dead one, and never read a closed run", async () => {
  const replicas = await Promise.all([start("forecaster"), start("forecaster")]);
  const runIds = Array.from({ length: 24 }, (_, at) => `run-${at}`);
  await bus.log.append("yesterday", 1, await runStarted());
  for (const runId of runIds) await open(runId);
  const shares = () => Promise.all(replicas.map((replica) => replica.metric("sunshift_runs")));
  await until(async () => (await shares()).reduce((one, other) => one + other) === 24);
  expect(Math.min(...(await shares()))).toBeGreaterThan(0);

  await replicas[0].stop("SIGKILL");
  await until(async () => (await replicas[1].metric("sunshift_runs")) === 24);
  await until(async () => (await bus.lastPosition()) === 1 + 2 * 24);
  for (const runId of runIds) expect(await kinds(runId)).toEqual(["runStarted", "forecastIssued"]);
  expect(await kinds("yesterday")).toEqual(["runStarted"]);
});

test("a run that cannot be folded holds up no other", async () => {
  const service = await start("forecaster");
  await bus.runs.open("broken", "live");
  await bus.log.append("broken", 1, event({ $case: "runFinished", value: {} }));
  await until(() => service.lines.some(({ level, runId }) => level === "error" && runId === "broken"));
  await open("sound");
  await until(async () => (await kinds("sound")).length === 2);
});

test("a live request goes ahead of all that waited before it, and none is queued twice", async () => {
  const queued = [
    ["a", "backtest"],
    ["b", "backtest"],
    ["a", "backtest"],
    ["c", "interactive"],
    ["d", "live"],
  ];
  for (const [runId, priority] of queued) await bus.solves.request(priority, RunSolve.create({ runId, sequence: 3 }));
  expect(await bus.solves.length()).toBe(4);
  const served = [];
  for await (const claim of bus.solves.claims(new AbortController().signal)) {
    claim.finish();
    if (served.push(claim.job.work.value.runId) === 4) break;
  }
  expect(served).toEqual(["d", "c", "a", "b"]);
});

test("a request that kills its workers is tried five times, and is then recorded as failed", async () => {
  await Promise.all([start("forecaster"), start("trigger"), start("ingest")]);
  await open("poison");
  for (let attempt = 1; attempt <= 5; attempt++) {
    // Taking the job and never answering is all that the queue sees of a worker that dies.
    for await (const claim of bus.solves.claims(new AbortController().signal)) {
      expect(claim.attempt).toBe(attempt);
      claim.abandon();
      break;
    }
  }
  await start("optimiser");
  await open("sound");
  await until(async () => (await kinds("sound")).at(-1) === "schedulePublished");
  await until(async () => !(await bus.runs.list()).has("poison"));
  expect((await bus.log.read("poison")).at(-1).event.body).toEqual({
    $case: "scheduleFailed",
    value: { version: 1, reason: "5 optimisers in turn stopped while working on it" },
  });
  await until(async () => (await bus.solves.length()) === 0);
});

test("a what-if whose answer was lost with the server is asked again", async () => {
  const { signal } = new AbortController();
  const planned = bus.solves.plan(Problem.create(), signal);
  const claims = bus.solves.claims(signal)[Symbol.asyncIterator]();
  (await claims.next()).value.finish();
  await until(async () => (await bus.solves.length()) === 0);
  await server.kill();
  await server.restart();
  const { job, finish } = (await claims.next()).value;
  bus.nats.publish(
    job.work.value.replySubject,
    WhatIfAnswer.encode(WhatIfAnswer.create({ schedule: { cost: 7 } })).finish(),
  );
  finish();
  await claims.return();
  expect((await planned).schedule.cost).toBe(7);
});
