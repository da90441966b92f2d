import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import postgres from "postgres";
import { testNats, testNatsCluster, testPostgres } from "../servers.ts";

test("the tests' NATS has JetStream and takes 8 MB", async () => {
  const server = await testNats();
  const nats = await connect({ servers: server.url, token: server.token });
  expect(nats.info).toMatchObject({ jetstream: true, max_payload: 8 * 1024 * 1024 });
  await nats.close();
  await server.stop();
});

test("the tests' Postgres answers", async () => {
  const server = await testPostgres();
  const sql = postgres(server.url);
  expect((await sql`show server_encoding`)[0]).toEqual({ server_encoding: "UTF8" });
  await sql.end();
  await server.stop();
});

test("the tests' cluster holds a stream on three named nodes", async () => {
  const cluster = await testNatsCluster();
  const nats = await connect({ servers: cluster.url.split(","), token: cluster.token });
  const { cluster: placed } = await (await jetstreamManager(nats)).streams.add({ name: "KEPT", num_replicas: 3 });
  const names = [placed.leader, ...placed.replicas.map(({ name }) => name)];
  expect(names.sort()).toEqual(cluster.nodes.map(({ name }) => name));
  await nats.close();
  await cluster.stop();
});

test("testcontainers loads under jest, which would otherwise show only where there is an engine", async () => {
  expect(await import("testcontainers")).toHaveProperty("getContainerRuntimeClient");
});
