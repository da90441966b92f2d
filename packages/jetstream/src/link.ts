import type { JetStreamClient, JetStreamManager } from "@nats-io/jetstream";
import type { NatsConnection } from "@nats-io/transport-node";

/** One connection, as each part of the bus uses it. */
export interface Link {
  nats: NatsConnection;
  client: JetStreamClient;
  manager: JetStreamManager;
  /** Called after each reconnection, when notices may have been missed. */
  onReconnect: Set<() => void>;
}
