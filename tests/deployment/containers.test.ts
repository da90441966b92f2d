import { connect } from "@nats-io/transport-node";
import { startPostgres } from "@sunshift/servers";
import postgres from "postgres";
import { DATE, folderWith, json, sunshift, workshop } from "../e2e/workshop.ts";
import { clusterReady } from "../servers.ts";
import { buildImage, composeServices, loopbackNetwork, runNats, runService } from "./containers.ts";
import { until } from "./watching.ts";

const SERVICES = ["ingest", "forecaster", "optimiser", "adjuster", "trigger", "gateway"];
const CLUSTER_FILES = ["docker-compose.yml", "infra/docker-compose.cluster.yml"];

/** Those for NATS start as a number would, which its configuration must not take them for. */
const SECRETS = {
  SUNSHIFT_TOKEN: "api",
  SUNSHIFT_NATS_TOKEN: "12ab",
  SUNSHIFT_POSTGRES_PASSWORD: "database",
  SUNSHIFT_NATS_ROUTE_PASSWORD: "9k",
};

test.each(Object.keys(SECRETS))("%s has no default", (name) => {
  expect(() => composeServices(CLUSTER_FILES, { ...SECRETS, [name]: "" })).toThrow(`set ${name} to`);
});

test("only the API is published, on loopback, and the services share one image", () => {
  const services = composeServices(CLUSTER_FILES, SECRETS);
  expect(Object.values(services).flatMap(({ ports = [] }) => ports)).toEqual(["127.0.0.1:7700:7700"]);
  expect(new Set(SERVICES.map((name) => services[name].image)).size).toBe(1);
});

test("the image's files, run with the commands and environment of docker-compose.yml, give the same day", async () => {
  const services = composeServices(["docker-compose.yml"], SECRETS);
  const network = await loopbackNetwork(Object.keys(services));
  const image = buildImage();
  expect(image.user).toBe("node");

  const running = SERVICES.map((name) => runService(name, services[name], image, network));
  await until(() => running[0].output.stdout.includes("waiting for NATS"));
  expect(await running[0].isHealthy()).toBe(false);
  const nats = runNats("nats", services.nats, network);

  const { POSTGRES_USER, POSTGRES_PASSWORD: password } = services.postgres.environment;
  const database = await startPostgres({ dataDir: folderWith(), password, port: network.ports["postgres:5432"] });
  try {
    // As the Postgres image does.
    const sql = postgres(database.url);
    await sql.unsafe(`create database ${POSTGRES_USER}`).finally(() => sql.end());
    for (const container of [nats, ...running]) await until(container.isHealthy);

    const cwd = workshop();
    const server = `--server http://127.0.0.1:${network.ports[`gateway:${services.gateway.ports[0].split(":")[2]}`]}`;
    const { digest } = json(cwd, `simulate site.yaml --date ${DATE}`);
    expect(json(cwd, `simulate site.yaml --date ${DATE} ${server}`, SECRETS).digest).toBe(digest);
    await until(() => sunshift(cwd, `runs ${server} --json`, SECRETS).stdout.includes(digest));

    const ends = await Promise.all(running.map(({ stop }) => stop()));
    expect(ends.map(({ status }) => status)).toEqual(SERVICES.map(() => 0));
  } finally {
    await database.stop();
  }
});

test("the three nodes of the cluster file form a cluster that needs the token", async () => {
  const services = composeServices(CLUSTER_FILES, SECRETS);
  const network = await loopbackNetwork(Object.keys(services));
  const nodes = ["nats", "nats-2", "nats-3"].map((name) => runNats(name, services[name], network));
  for (const { isHealthy } of nodes) await until(isHealthy);

  expect(SERVICES.map((name) => services[name].environment.SUNSHIFT_NATS_REPLICAS)).toEqual(SERVICES.map(() => "3"));
  const { SUNSHIFT_NATS_URL, SUNSHIFT_NATS_TOKEN } = network.rewriteAll("trigger", services.trigger.environment);
  await clusterReady(SUNSHIFT_NATS_URL, SUNSHIFT_NATS_TOKEN);
  for (const url of SUNSHIFT_NATS_URL.split(",")) {
    await expect(connect({ servers: url })).rejects.toThrow(/Authorization/);
  }
});
