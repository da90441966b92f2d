import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { status } from "@grpc/grpc-js";
import { jetstreamManager } from "@nats-io/jetstream";
import { registerSite } from "@sunshift/client";
import { StoredSite } from "@sunshift/contracts/api";
import { type Bus, connectBus } from "@sunshift/jetstream";
import { loadSite, packSite, siteDay } from "@sunshift/site";
import { DATE, folderWith, hourlyCsv, workshop } from "../e2e/workshop.ts";
import { testNats } from "../servers.ts";
import { type Gateway, refusal, startGatewayProcess } from "./rig.ts";

let nats: Awaited<ReturnType<typeof testNats>>;
let bus: Bus;
let one: Gateway;
let other: Gateway;
beforeAll(async () => {
  nats = await testNats();
  bus = await connectBus({ ...nats, name: "test" });
  [one, other] = await Promise.all([startGatewayProcess(nats), startGatewayProcess(nats)]);
});
afterAll(async () => {
  await Promise.all([one.stop(), other.stop(), bus.close()]);
  await nats.stop();
});

const loadCsv = (kw) => hourlyCsv(DATE, () => kw);
const siteWith = (id, csv, file = "load.csv") =>
  join(workshop({ id, timeZone: "UTC", baseLoadKw: { file } }, { "load.csv": csv }), "site.yaml");
const registered = (siteId, version = 0) => ({ $case: "registered", value: { siteId, version, date: DATE } });

async function briefingOf(gateway, source) {
  const { runId } = await gateway.call("startRun", { source });
  return (await bus.log.read(runId))[0].event.body.value.briefing;
}

test("only changed content makes a version, and every version can be run on any replica", async () => {
  const paths = [3, 3, 4, 3].map((kw) => siteWith("Süd 1.b", loadCsv(kw)));
  const results = [];
  for (const path of paths) results.push(await registerSite(one.client, path));
  expect(results.map(({ site, added }) => `${site.version} ${added}`)).toEqual([
    "1 true",
    "1 false",
    "2 true",
    "3 true",
  ]);
  expect(await briefingOf(other, registered("Süd 1.b", 2))).toEqual(siteDay(await loadSite(paths[2]), DATE).briefing);
  expect(await briefingOf(other, registered("Süd 1.b"))).toEqual(siteDay(await loadSite(paths[3]), DATE).briefing);
});

test("replicas that race to register one content add one version", async () => {
  const packed = await packSite(siteWith("raced", loadCsv(5)));
  const results = await Promise.all([one, other, one, other].map((gateway) => gateway.call("registerSite", packed)));
  expect(results.map(({ site }) => site.version)).toEqual([1, 1, 1, 1]);
  expect(results.filter(({ added }) => added)).toHaveLength(1);
  expect((await briefingOf(other, registered("raced"))).baseLoadKw.earlierDays[0].values[0]).toBe(5);
});

test("a series file larger than a NATS message is kept whole", async () => {
  const padding = " ".repeat(Math.ceil(bus.nats.info.max_payload / 70));
  await registerSite(
    one.client,
    siteWith(
      "large",
      hourlyCsv(DATE, () => `7${padding}`),
    ),
  );
  expect((await briefingOf(other, registered("large"))).baseLoadKw.earlierDays[0].values[0]).toBe(7);
});

test("sites are listed in pages, each once, at its latest version", async () => {
  for (const [id, kw] of [
    ["list-a", 1],
    ["list-b", 1],
    ["list-a", 2],
  ])
    await registerSite(one.client, siteWith(id, loadCsv(kw)));
  const seen = [];
  let pageToken = "";
  do {
    const page = await other.call("listSites", { pageSize: 1, pageToken });
    seen.push(...page.sites.map(({ siteId, version }) => `${siteId} ${version}`));
    pageToken = page.nextPageToken;
  } while (pageToken);
  expect(seen.filter((site) => site.startsWith("list-"))).toEqual(["list-a 2", "list-b 1"]);
});

test("a site cannot make the gateway read its own disk", async () => {
  const onDisk = join(folderWith({ "load.csv": loadCsv(9) }), "load.csv");
  const packed = await packSite(siteWith("absolute", "", onDisk));
  await expect(one.call("registerSite", { text: packed.text })).rejects.toMatchObject(
    refusal(status.INVALID_ARGUMENT, "was not sent with the site"),
  );
  await one.call("registerSite", packed);
  writeFileSync(onDisk, loadCsv(1));
  expect((await briefingOf(other, registered("absolute"))).baseLoadKw.earlierDays[0].values[0]).toBe(9);
});

test("a faulty site is refused with the place, and is not stored", async () => {
  const { text, files } = await packSite(siteWith("faulty", loadCsv(1)));
  const file = (name, content) => ({ name, content: Buffer.from(content) });
  const cases = [
    [{ text: `${text}colour: red\n`, files }, "unknown key"],
    [{ text: `${text}${"x".repeat(59)}😀: 1\n`, files }, "unknown key"],
    [{ text, files: [file("load.csv", "time,value\nsoon,1\n")] }, "load.csv:2"],
    [{ text, files: [...files, file("spare.csv", "")] }, "does not name it"],
    [{ text, files: [...files, ...files] }, "sent twice"],
    [{ text, files: [file("load.csv", Buffer.alloc(16 * 2 ** 20))] }, "over 16 MB"],
  ];
  for (const [request, words] of cases) {
    await expect(one.call("registerSite", request)).rejects.toMatchObject(refusal(status.INVALID_ARGUMENT, words));
  }
  await expect(
    one.call("registerSite", { text, files: [file("load.csv", Buffer.alloc(18 * 2 ** 20))] }),
  ).rejects.toMatchObject({
    code: status.RESOURCE_EXHAUSTED,
  });
  for (const siteId of ["faulty", "*", ">", "", "x".repeat(9000)]) {
    await expect(one.call("startRun", { source: registered(siteId) })).rejects.toMatchObject(
      refusal(status.NOT_FOUND, "is not registered"),
    );
  }
});

test("versions cannot be deleted or purged, and a newer format is not guessed at", async () => {
  const manager = await jetstreamManager(bus.nats);
  const { seq } = await manager
    .jetstream()
    .publish("sunshift.sites.newer.2", StoredSite.encode(StoredSite.create({ format: 2 })).finish());
  await expect(manager.streams.purge("SUNSHIFT_SITES")).rejects.toThrow("not permitted");
  await expect(manager.streams.deleteMessage("SUNSHIFT_SITES", seq)).rejects.toThrow("not permitted");
  await expect(one.call("startRun", { source: registered("newer") })).rejects.toMatchObject(
    refusal(status.FAILED_PRECONDITION, "format 2"),
  );
});
