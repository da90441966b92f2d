import { setTimeout as sleep } from "node:timers/promises";
import type { NatsConnection } from "@nats-io/transport-node";
import { InputError } from "@sunshift/errors";

/** A cluster that has lost its leader stalls for some seconds, and a server takes about as long to restart. */
const PATIENCE_MS = 60_000;
const LONGEST_PAUSE_MS = 500;

/** Repeats `attempt` through an outage. It must be safe to repeat even if it took effect. */
export async function patiently<Result>(nats: NatsConnection, attempt: () => Promise<Result>): Promise<Result> {
  const deadlineMs = performance.now() + PATIENCE_MS;
  for (let pauseMs = 20; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
    try {
      return await attempt();
    } catch (thrown) {
      if (thrown instanceof InputError || nats.isClosed() || performance.now() > deadlineMs) throw thrown;
      await sleep(pauseMs);
    }
  }
}

/** Room for the headers, which count towards the server's limit. */
const HEADER_BYTES = 512;

export function refuseOversize(nats: NatsConnection, what: string, bytes: Uint8Array): void {
  const limit = nats.info?.max_payload ?? Infinity;
  if (bytes.length + HEADER_BYTES <= limit) return;
  const message = `${what} takes ${bytes.length} bytes, and NATS accepts ${limit}. Raise max_payload in its configuration, or use longer steps.`;
  throw new InputError({ message });
}
