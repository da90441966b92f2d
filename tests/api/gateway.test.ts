import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Metadata, status } from "@grpc/grpc-js";
import { connect, simulateRun } from "@sunshift/client";
import { GatewayServiceService } from "@sunshift/contracts/api";
import { type Bus, connectBus } from "@sunshift/jetstream";
import { problemAtMidnight } from "@sunshift/run";
import { ROOT } from "../e2e/workshop.ts";
import { testNats } from "../servers.ts";
import { type Gateway, refusal, run, startGatewayProcess, TOKEN, type WorkshopDay, workshopDay } from "./rig.ts";

// No other service runs here, so a log holds only what the gateway wrote.
let nats: Awaited<ReturnType<typeof testNats>>;
let bus: Bus;
let one: Gateway;
let other: Gateway;
let resolved: WorkshopDay["resolved"];
let outturn: WorkshopDay["outturn"];
beforeAll(async () => {
  nats = await testNats();
  bus = await connectBus({ ...nats, name: "test" });
  [one, other] = await Promise.all([startGatewayProcess(nats), startGatewayProcess(nats)]);
  ({ resolved, outturn } = await workshopDay());
});
afterAll(async () => {
  await Promise.all([one.stop(), other.stop(), bus.close()]);
  await nats.stop();
});

const source = (value = resolved) => ({ $case: "resolved", value });
const start = async () => (await one.call("startRun", { source: source() })).runId;
const reading = (step, component, $case, value) => ({
  timeMs: resolved.day.startMs + step * 1_800_000,
  component,
  value: { $case, value },
});
const batch = (completesStep, ...readings) => ({ completesStep, readings });
const key = (unit, stage) => ({ order: 0, unit, stage });
const invalid = (words) => refusal(status.INVALID_ARGUMENT, words);

test("a start that is repeated, even on two replicas at once, starts one run", async () => {
  const request = { runId: "twice", source: source(), seed: 4, priority: "RUN_PRIORITY_LIVE" };
  await Promise.all([one, other, one].map((gateway) => gateway.call("startRun", request)));
  expect(await bus.log.read("twice")).toHaveLength(1);
  expect((await bus.runs.list()).get("twice")).toBe("live");
  await expect(other.call("startRun", { ...request, seed: 5 })).rejects.toMatchObject({ code: status.ALREADY_EXISTS });
});

test.each([
  ["products[0].route[0]", ({ site }) => (site.products[0].route[0].alternatives = [])],
  ['machine "#7"', ({ site }) => (site.products[0].route[0].alternatives[0].machine = 7)],
  ["batteries[0].efficiency", ({ site }) => (site.batteries[0].efficiency = Number.NaN)],
  ["orders[0].quantity", ({ site }) => (site.orders[0].quantity = 2e9)],
  ["orders[0].dueStep", ({ site }) => (site.orders[0].dueStep = 49)],
  ["is taken", ({ site }) => (site.machines[0].id = "ess")],
  ["grid is missing", ({ site }) => (site.grid = undefined)],
  ["stepCount 48", ({ day }) => (day.stepCount = 2e9)],
  ["timeZone", ({ day }) => (day.timeZone = "Mars/Olympus")],
  ["briefing.buyPerKwh[3]", ({ briefing }) => (briefing.buyPerKwh[3] = Infinity)],
  ["briefing.availableKw", ({ briefing }) => briefing.availableKw.pop()],
  ["drift.threshold", ({ drift }) => (drift.threshold = Number.NaN)],
  ["no briefing", (all) => (all.briefing = undefined)],
])("settings that no site file could give are refused: %s", async (words, spoil) => {
  const spoilt = structuredClone(resolved);
  spoil(spoilt);
  await expect(one.call("startRun", { runId: "spoilt", source: source(spoilt) })).rejects.toMatchObject(invalid(words));
  expect(await bus.log.read("spoilt")).toEqual([]);
  expect((await bus.runs.list()).has("spoilt")).toBe(false);
});

test("a problem that no plant could pose is refused", async () => {
  const problem = problemAtMidnight(resolved.site, resolved.day, outturn);
  const begun = { ...key(0, 1), machine: 1, startStep: 0, remainingSteps: 1 };
  for (const [changes, words] of [
    [{ state: { ...problem.state, step: 48 } }, "state.step"],
    [{ state: { ...problem.state, step: 1, operations: [begun] } }, "the stage before"],
    [{ conditions: { ...outturn, baseLoadKw: [] } }, "conditions.baseLoadKw"],
    [{ previous: [{ order: 3 }] }, "previous[0]"],
  ]) {
    const request = { source: { $case: "problem", value: { ...problem, ...changes } } };
    await expect(one.call("plan", request)).rejects.toMatchObject(invalid(words));
  }
});

test("each batch is stored once, however often and wherever it is sent", async () => {
  const runId = await start();
  const batches = Array.from({ length: 49 }, (_, step) => [
    batch(undefined, reading(step, "", "baseLoadKw", 2)),
    batch(step, reading(step, "ess", "energyKwh", 20)),
  ]).flat();
  const acknowledged = await Promise.all([one, other].map((gateway) => gateway.send(runId, batches)));
  for (const each of acknowledged) expect(each.map(({ sequence }) => sequence)).toEqual(batches.map((_, at) => at + 2));
  expect(acknowledged.flat().filter(({ repeated }) => !repeated)).toHaveLength(batches.length);
  expect(await one.send(runId, [batches[5]])).toEqual([{ sequence: 7, repeated: true }]);
  await expect(one.send(runId, [batch(49)])).rejects.toMatchObject(invalid("The day is complete"));
  expect((await bus.log.read(runId)).slice(1).map(({ event }) => event.body.value)).toEqual(batches);
});

test("a bad batch is named, and never reaches the log", async () => {
  const runId = await start();
  await one.send(runId, [batch(0), batch(1, reading(0, "saw", "started", key(0, 0)))]);
  const at2 = (...parts) => batch(2, reading(2, ...parts));
  for (const [bad, words] of [
    [batch(3), "would skip step 2"],
    [batch(1), "other readings have done"],
    [batch(undefined), "no readings"],
    [at2("lathe", "down", true), '(down of "lathe"): the site has no machine'],
    [at2("saw", "powerKw", 1), "no renewable, generator or battery"],
    [at2("roof", "availableKw", Number.NaN), "its value is NaN"],
    [at2("", "powerKw", -Infinity), "its value is -Infinity"],
    [at2("ess", "energyKwh", 41), "not within 0 to 40"],
    [at2("saw", "started", key(10, 0)), "has no unit 10"],
    [at2("saw", "started", key(0, 1)), "not done on that machine"],
    [at2("saw", "started", key(0, 0)), "already started"],
    [at2("saw", "started", key(1, 0)), "held another operation"],
    [at2("oven", "started", key(0, 1)), "had not finished the stage before"],
    [at2("saw", "finished", key(1, 0)), "not running that operation"],
    [batch(2, reading(9, "", "powerKw", 1)), "over a step away"],
    [batch(2, ...Array(2001).fill(reading(2, "", "powerKw", 1))), "the limit is 2000"],
  ]) {
    await expect(other.send(runId, [bad, batch(2)])).rejects.toMatchObject(invalid(words));
  }
  expect(await bus.log.read(runId)).toHaveLength(3);
  await expect(one.send("nowhere", [batch(0)])).rejects.toMatchObject({ code: status.NOT_FOUND });
});

test("a client that reads no acknowledgements is held back, and loses nothing", async () => {
  const runId = await start();
  const call = one.client.api.streamTelemetry(one.client.metadata);
  const request = { runId, batch: batch(0) };
  let written = 0;
  // Far more than HTTP/2's windows hold: a gateway that buffered them would let all through.
  const most = 100_000;
  while (written < most) {
    written++;
    if (!call.write(request) && !(await Promise.race([once(call, "drain"), sleep(700, false)]))) break;
  }
  expect(written).toBeLessThan(most);
  call.end();
  expect(await call.toArray()).toHaveLength(written);
});

test("a watch resumes after a sequence, and refuses one that the run has not reached", async () => {
  const runId = await start();
  await one.send(runId, [batch(0)]);
  const watched = other.watch("watchRun", { runId, afterSequence: 1 })[Symbol.asyncIterator]();
  expect((await watched.next()).value.entry.sequence).toBe(2);
  await one.send(runId, [batch(1)]);
  expect((await watched.next()).value.entry.sequence).toBe(3);
  const exported = (request) => one.watch("exportRun", request).toArray();
  expect(await exported({ runId, afterSequence: 3 })).toEqual([]);
  await expect(exported({ runId, afterSequence: 4 })).rejects.toMatchObject({ code: status.OUT_OF_RANGE });
  await expect(exported({ runId: "nowhere" })).rejects.toMatchObject({ code: status.NOT_FOUND });
  await expect(exported({ runId: ">" })).rejects.toMatchObject(invalid("not a run id"));
});

test.each(["", "Bearer wrong", `Bearer ${TOKEN}x`, TOKEN])("every call refuses the authorization %j", async (given) => {
  const metadata = new Metadata();
  if (given) metadata.set("authorization", given);
  for (const [method, { requestStream, responseStream }] of Object.entries(GatewayServiceService)) {
    const streamed = () =>
      requestStream ? one.send("a", [batch(0)], metadata) : one.watch(method, {}, metadata).toArray();
    await expect(responseStream ? streamed() : one.call(method, {}, metadata)).rejects.toMatchObject({
      code: status.UNAUTHENTICATED,
    });
  }
  expect(await (await one.get("/metrics")).text()).toMatch(/calls_total\{method="Plan",code="UNAUTHENTICATED"/);
});

test("another tool can use health without the token, and reflection with it", async () => {
  const curl = (...args) =>
    run(join(ROOT, "node_modules/.bin/buf"), ["curl", "--protocol", "grpc", "--http2-prior-knowledge", ...args]);
  const header = `authorization: Bearer ${TOKEN}`;
  for (const version of ["grpc-v1", "grpc-v1alpha"]) {
    const listed = await curl("--reflect-header", header, "--reflect-protocol", version, "--list-methods", one.url);
    expect(listed.stdout + listed.stderr).toContain("sunshift.v1.GatewayService/StreamTelemetry");
  }
  const health = await curl("--reflect-header", header, "-d", "{}", `${one.url}/grpc.health.v1.Health/Check`);
  expect(JSON.parse(health.stdout)).toEqual({ status: "SERVING" });
  const request = JSON.stringify({ runId: await start() });
  const exported = await curl(
    "-H",
    header,
    "--reflect-header",
    "*",
    "-d",
    request,
    `${one.url}/sunshift.v1.GatewayService/ExportRun`,
  );
  expect(JSON.parse(exported.stdout).entry.event.runStarted.site.id).toBe("workshop");
  expect((await curl("--list-methods", one.url)).stderr).toContain("not authenticated");
});

test("a client gives up on a run that makes no progress, and says what it waited for", async () => {
  const client = connect(one.url, TOKEN, { outageMs: 1500 });
  await expect(simulateRun(client, resolved, outturn)).rejects.toThrow(
    /after 1.5 s .* event 1 \(RunStarted\) of run workshop/,
  );
  client.close();
});

test("on SIGTERM open streams end as UNAVAILABLE, and the gateway exits cleanly", async () => {
  const runId = await start();
  const watch = other.watch("watchRun", { runId });
  const telemetry = other.client.api.streamTelemetry(other.client.metadata);
  telemetry.write({ runId, batch: batch(0) });
  await Promise.all([once(watch, "data"), once(telemetry, "data")]);
  const errors = Promise.all([watch, telemetry].map((call) => once(call, "error")));
  expect(await other.stop()).toBe(0);
  for (const [error] of await errors) expect(error).toMatchObject(refusal(status.UNAVAILABLE, "shutting down"));
  expect(JSON.stringify(other.lines)).not.toContain(TOKEN);
});
