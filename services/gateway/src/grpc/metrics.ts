import { ServerInterceptingCall, type ServerInterceptor, status } from "@grpc/grpc-js";
import { Counter, Gauge, type Registry } from "prom-client";

/** Counts calls by how they ended. It must stand nearest the wire, to see those that are not let in. */
export function countCalls(metrics: Registry, openCount: () => number): ServerInterceptor {
  const ended = new Counter({
    name: "sunshift_api_calls_total",
    help: "Calls that have ended, by method and gRPC status.",
    labelNames: ["method", "code"],
    registers: [metrics],
  });
  new Gauge({
    name: "sunshift_api_open_calls",
    help: "Calls being served, streams included.",
    registers: [metrics],
    collect() {
      this.set(openCount());
    },
  });

  return ({ path }, call) => {
    let counted = false;
    function count(code: status): void {
      if (!counted) ended.inc({ method: path.slice(path.lastIndexOf("/") + 1), code: status[code] });
      counted = true;
    }
    return new ServerInterceptingCall(call, {
      start: (listen) => listen({ onCancel: () => count(status.CANCELLED) }),
      sendStatus(reason, send) {
        count(reason.code);
        send(reason);
      },
    });
  };
}
