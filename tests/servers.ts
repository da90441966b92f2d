import { randomBytes } from "node:crypto";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { freePort, removeIfKilled, type Server, startNats, startPostgres } from "@sunshift/servers";

const NATS_IMAGE = "nats:2.14.0-alpine";
const POSTGRES_IMAGE = "postgres:18-alpine";
const LEADER_WITHIN_MS = 60_000;

const newSecret = () => randomBytes(16).toString("hex");

const ENGINE_SOCKETS = [
  "/var/run/docker.sock",
  join(homedir(), ".docker/run/docker.sock"),
  join(process.env.XDG_RUNTIME_DIR ?? "/run", "docker.sock"),
];

/** The library is slow to load, so there must be some sign of an engine first. */
async function containers() {
  if (process.env.SUNSHIFT_TEST_SERVERS === "embedded") return undefined;
  if (!process.env.DOCKER_HOST && !ENGINE_SOCKETS.some(existsSync)) return undefined;
  const library = await import("testcontainers");
  return library.getContainerRuntimeClient().then(
    () => library,
    () => undefined,
  );
}

/** A server from the embedded binaries, in a temporary folder, that can be killed and brought back. */
async function killable(start: (dataDir: string, port?: number) => Promise<Server>) {
  const dataDir = mkdtempSync(join(tmpdir(), "sunshift-server-"));
  const release = removeIfKilled(dataDir);
  let server = await start(dataDir);
  return {
    url: server.url,
    port: server.port,
    pid: () => server.pid,
    async kill() {
      process.kill(server.pid, "SIGKILL");
      await server.exited;
    },
    async restart() {
      await server.stop();
      server = await start(dataDir, server.port);
    },
    async stop() {
      await server.stop();
      rmSync(dataDir, { recursive: true, force: true });
      release();
    },
  };
}

export async function killableNats() {
  const token = newSecret();
  return { token, ...(await killable((dataDir, port) => startNats({ dataDir, port, token }))) };
}

export function killablePostgres() {
  const password = newSecret();
  return killable((dataDir, port) => startPostgres({ dataDir, port, password }));
}

/** NATS in a container where an engine exists, else from the embedded binary. */
export async function testNats(): Promise<{ url: string; token: string; stop(): Promise<void> }> {
  const library = await containers();
  if (library === undefined) return killableNats();
  const token = newSecret();
  const settings = { max_payload: 8 << 20, authorization: { token }, jetstream: { sync_interval: "always" } };
  const container = await new library.GenericContainer(NATS_IMAGE)
    .withCopyContentToContainer([{ content: JSON.stringify(settings), target: "/etc/nats/test.conf" }])
    .withCommand(["nats-server", "--config", "/etc/nats/test.conf"])
    .withExposedPorts(4222)
    .withWaitStrategy(library.Wait.forLogMessage("Server is ready"))
    .start();
  const url = `nats://${container.getHost()}:${container.getMappedPort(4222)}`;
  return { url, token, stop: async () => void (await container.stop()) };
}

/** Postgres in a container where an engine exists, else from the embedded binaries. */
export async function testPostgres(): Promise<{ url: string; stop(): Promise<void> }> {
  const library = await containers();
  if (library === undefined) return killablePostgres();
  const password = newSecret();
  const container = await new library.GenericContainer(POSTGRES_IMAGE)
    .withEnvironment({ POSTGRES_USER: "sunshift", POSTGRES_PASSWORD: password, POSTGRES_DB: "postgres" })
    .withExposedPorts(5432)
    // The image starts the server once to set it up, and then again.
    .withWaitStrategy(library.Wait.forLogMessage("database system is ready to accept connections", 2))
    .start();
  const url = `postgres://sunshift:${password}@${container.getHost()}:${container.getMappedPort(5432)}/postgres`;
  return { url, stop: async () => void (await container.stop()) };
}

/** Resolves once a stream can be placed on three nodes, which is later than when the cluster has a leader. */
export async function clusterReady(url: string, token: string): Promise<void> {
  const nats = await connect({ servers: url.split(","), token });
  const deadlineMs = Date.now() + LEADER_WITHIN_MS;
  try {
    const { streams } = await jetstreamManager(nats, { checkAPI: false, timeout: 1000 });
    for (;;) {
      try {
        await streams.add({ name: "READY", num_replicas: 3 });
        await streams.delete("READY");
        return;
      } catch (thrown) {
        if (Date.now() > deadlineMs) throw thrown;
        await sleep(100);
      }
    }
  } finally {
    await nats.close();
  }
}

/** Three embedded nodes on loopback. A node's name is the one that JetStream reports as a stream's leader. */
export async function testNatsCluster() {
  const token = newSecret();
  const routePorts = [await freePort(), await freePort(), await freePort()];
  const nodes = await Promise.all(
    routePorts.map(async (routePort, index) => {
      const cluster = { nodeName: `nats-${index + 1}`, routePort, routePorts };
      const node = await killable((dataDir, port) => startNats({ dataDir, port, token, cluster }));
      return { name: cluster.nodeName, ...node };
    }),
  );
  const url = nodes.map((node) => node.url).join(",");
  await clusterReady(url, token);
  return { url, token, nodes, stop: async () => void (await Promise.all(nodes.map((node) => node.stop()))) };
}
