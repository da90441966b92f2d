import { setTimeout as sleep } from "node:timers/promises";
import { status } from "@grpc/grpc-js";
import { GATEWAY_SERVICE, type HealthServer, ServingStatus } from "@sunshift/contracts/api";
import { quote } from "@sunshift/series";
import type { CallHandlers } from "./calls.ts";
import { Refusal } from "./refusal.ts";

/** The empty name stands for the whole server. */
const SERVICES = ["", GATEWAY_SERVICE];
const POLL_MS = 250;

/** gRPC's standard health service. */
export function healthService({ unary, serverStream }: CallHandlers, isServing: () => boolean): HealthServer {
  function statusOf(service: string): ServingStatus {
    if (!SERVICES.includes(service)) return ServingStatus.SERVICE_UNKNOWN;
    return isServing() ? ServingStatus.SERVING : ServingStatus.NOT_SERVING;
  }

  return {
    check: unary(async ({ service }) => {
      if (!SERVICES.includes(service)) throw new Refusal(status.NOT_FOUND, `There is no service ${quote(service)}.`);
      return { status: statusOf(service) };
    }),
    list: unary(async () => ({
      statuses: Object.fromEntries(SERVICES.map((service) => [service, { status: statusOf(service) }])),
    })),
    watch: serverStream(async function* ({ service }, signal) {
      for (let last: ServingStatus | undefined; ; await sleep(POLL_MS, undefined, { signal })) {
        if (last === statusOf(service)) continue;
        last = statusOf(service);
        yield { status: last };
      }
    }),
  };
}
