import { credentials, Metadata } from "@grpc/grpc-js";
import { GatewayServiceClient, HealthClient, MAX_MESSAGE_BYTES } from "@sunshift/contracts/api";
import { InputError } from "@sunshift/errors";

/** How long to carry on without progress before giving up. */
export interface Patience {
  /** For the gateway's first answer. It is short, since a wrong URL looks just like a gateway that is down. */
  contactMs: number;
  /** For any later answer, and for a run's next entry. */
  outageMs: number;
  /** For a schedule, which may have to queue behind other sites' solves. */
  solveMs: number;
}

const PATIENCE: Patience = { contactMs: 5000, outageMs: 120_000, solveMs: 900_000 };

/** One connection, which any number of calls and runs may share. */
export interface Client {
  readonly url: string;
  readonly api: GatewayServiceClient;
  readonly health: HealthClient;
  /** Carries the token. */
  readonly metadata: Metadata;
  readonly patience: Patience;
  /** Whether a gateway has ever answered. */
  reached: boolean;
  close(): void;
}

const CHANNEL = {
  "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
  "grpc.initial_reconnect_backoff_ms": 100,
  "grpc.max_reconnect_backoff_ms": 1000,
  // A gateway whose machine has gone closes no connection.
  "grpc.keepalive_time_ms": 10_000,
  "grpc.keepalive_timeout_ms": 10_000,
  // Calls are retried here, where it is known from which sequence to go on.
  "grpc.enable_retries": 0,
  "grpc.enable_channelz": 0,
};

const LOOPBACK = /^(localhost\.?|.+\.localhost|127(\.\d+){3}|\[::1\]|\[::ffff:7f[\da-f]{2}:[\da-f]+\])$/;

function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  // The text is not repeated, as it may hold a password.
  throw new InputError({
    message: "The server's URL must be http://HOST:PORT or https://HOST:PORT, with nothing more. See url in up.json.",
  });
}

/** Nothing is sent until the first call. */
export function connect(url: string, token: string | undefined, patience: Partial<Patience> = {}): Client {
  const { protocol, hostname, port, origin } = parseUrl(url);
  if (!token || !/^[\x21-\x7e]+$/.test(token)) {
    const fault = token ? "The token holds spaces or characters outside ASCII" : "The server needs a token";
    throw new InputError({ message: `${fault}. Set SUNSHIFT_TOKEN to the deployment's: see token in up.json.` });
  }
  const metadata = new Metadata();
  metadata.set("authorization", `Bearer ${token}`);

  const secure = protocol === "https:";
  const target = `dns:${hostname}:${port || (secure ? 443 : 80)}`;
  const trust = secure ? credentials.createSsl() : credentials.createInsecure();
  const options = { ...CHANNEL, "grpc.enable_http_proxy": LOOPBACK.test(hostname) ? 0 : 1 };
  const api = new GatewayServiceClient(target, trust, options);
  const health = new HealthClient(target, trust, { channelOverride: api.getChannel() });
  const close = () => api.close();
  return { url: origin, api, health, metadata, patience: { ...PATIENCE, ...patience }, reached: false, close };
}
