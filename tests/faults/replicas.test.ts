import { join } from "node:path";
import { STREAMS } from "@sunshift/jetstream";
import { startRig, waitFor } from "../rig.ts";
import { testNatsCluster } from "../servers.ts";
import { faultyDay, referenceDay } from "./faulty-day.ts";
import { kill, killAt } from "./kills.ts";
import { repeatJobs, repeatNotices, repeatTelemetry } from "./repeats.ts";

const SITE = join(__dirname, "site.yaml");
const SERVICES = ["ingest", "forecaster", "optimiser", "adjuster", "trigger", "gateway"];
const started = [];
afterEach(async () => {
  for (const each of started.splice(0).reverse()) await each.stop();
});

async function start(options) {
  const rig = await startRig(options);
  started.push(rig);
  return { rig, reference: await referenceDay(SITE, 3, rig.dataDir) };
}

test("two replicas of every service give the same day, also with messages repeated, and with one of each killed", async () => {
  const { rig, reference } = await start({ replicas: 2, optimisers: 2 });
  const names = rig.deployment.processes().map(({ name }) => name);
  expect(SERVICES.map((service) => names.filter((name) => name === service).length)).toEqual([2, 2, 2, 2, 2, 2]);

  await faultyDay(rig, reference, []);
  await faultyDay(rig, reference, [repeatNotices(rig), repeatJobs(rig), repeatTelemetry(rig)]);
  await faultyDay(
    rig,
    reference,
    SERVICES.map((name, at) => kill(rig, name, 41 + 30 * at)),
  );
});

test("a three-node cluster gives the same day when the log's leader is killed, and stays dead", async () => {
  const cluster = await testNatsCluster();
  started.push(cluster);
  const env = { SUNSHIFT_NATS_REPLICAS: "3" };
  const { rig, reference } = await start({ natsUrl: cluster.url, natsToken: cluster.token, env });
  const placement = async () => (await rig.manager.streams.info(STREAMS.log)).cluster;

  async function arm() {
    const { leader, replicas } = await placement();
    expect(replicas).toHaveLength(2);
    const { pid } = cluster.nodes.find(({ name }) => name === leader);
    return killAt(pid(), 120, () =>
      waitFor("another leader", async () => ((await placement()).leader ?? leader) !== leader),
    );
  }
  await faultyDay(rig, reference, [{ name: "leader killed", arm }]);
});
