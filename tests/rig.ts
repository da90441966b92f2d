import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@sunshift/client";
import { present } from "@sunshift/contracts";
import { type DeploymentOptions, removeIfKilled, startDeployment } from "@sunshift/deployment";
import { connectBus } from "@sunshift/jetstream";
import { openProjections } from "@sunshift/projections";

export type Rig = Awaited<ReturnType<typeof startRig>>;

const PATIENCE_MS = 90_000;
const POLL_MS = 25;

/** A check that throws, as it may while a server restarts, is tried again. */
export async function waitFor(what: string, holds: () => boolean | Promise<boolean>): Promise<void> {
  let cause: unknown;
  for (const deadlineMs = Date.now() + PATIENCE_MS; Date.now() < deadlineMs; await sleep(POLL_MS)) {
    try {
      if (await holds()) return;
    } catch (thrown) {
      cause = thrown;
    }
  }
  throw new Error(`Gave up waiting for ${what}.`, { cause });
}

/** A whole deployment in a temporary folder, with a way in to its API, its streams and its tables. */
export async function startRig(options: Omit<DeploymentOptions, "dataDir"> = {}) {
  const dataDir = mkdtempSync(join(tmpdir(), "sunshift-rig-"));
  const release = removeIfKilled(dataDir);
  const deployment = await startDeployment({ ...options, dataDir });
  const bus = await connectBus({ url: deployment.natsUrl, token: deployment.natsToken, name: "rig" });
  const client = connect(deployment.url, deployment.token, { outageMs: PATIENCE_MS, solveMs: 4 * PATIENCE_MS });
  const postgresUrl = present(deployment.postgresUrl, "the deployment's database");
  const projections = openProjections(postgresUrl);
  return {
    dataDir,
    deployment,
    bus,
    client,
    postgresUrl,
    projections,
    manager: await jetstreamManager(bus.nats, { checkAPI: false, timeout: 1000 }),
    projected: () =>
      waitFor("the projections to catch up", async () => (await projections.position()) === (await bus.lastPosition())),
    async stop() {
      client.close();
      await Promise.all([projections.close(), bus.close()]);
      await deployment.stop();
      rmSync(dataDir, { recursive: true, force: true });
      release();
    },
  };
}
