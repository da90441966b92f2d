import { randomInt } from "node:crypto";
import { createServer } from "node:net";

export const LOOPBACK = "127.0.0.1";

/** Below the ports that a system lends to outgoing connections, one of which could take ours during a restart. */
const FIRST_PORT = 15_000;
const END_PORT = 32_768;
const MAX_TRIES = 200;

/** A port stays free until its server starts, and must not be offered again meanwhile. */
const offered = new Set<number>();

export function isPortFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = createServer((socket) => socket.destroy());
    probe.once("error", () => resolve(false)).listen(port, LOOPBACK, () => probe.close(() => resolve(true)));
  });
}

export async function freePort(): Promise<number> {
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const port = randomInt(FIRST_PORT, END_PORT);
    if (offered.has(port)) continue;
    offered.add(port);
    if (await isPortFree(port)) return port;
  }
  throw new Error(`No port from ${FIRST_PORT} to ${END_PORT - 1} is free on ${LOOPBACK}.`);
}
