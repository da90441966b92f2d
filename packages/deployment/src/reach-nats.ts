import { once } from "node:events";
import { connect } from "node:net";
import { ServerError } from "@sunshift/errors";
import { natsAddresses } from "./options.ts";

const DEFAULT_PORT = 4222;
const ANSWER_WITHIN_MS = 5000;

async function reach({ hostname, port }: URL): Promise<void> {
  const socket = connect(Number(port || DEFAULT_PORT), hostname.replace(/^\[|\]$/g, ""));
  try {
    await once(socket, "connect", { signal: AbortSignal.timeout(ANSWER_WITHIN_MS) });
  } finally {
    socket.destroy();
  }
}

/** Services wait for NATS for ever, so a mistyped URL would look like a slow start. */
export async function checkNatsAnswers(natsUrl: string): Promise<void> {
  const urls = natsAddresses(natsUrl).map((address) => new URL(address));
  await Promise.any(urls.map(reach)).catch(() => {
    const hosts = urls.map(({ host }) => host).join(", ");
    throw new ServerError(`No NATS server answers at ${hosts}. Start it, or mend --nats-url or SUNSHIFT_NATS_URL.`);
  });
}
