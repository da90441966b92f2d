import { followRun } from "@sunshift/host";
import type { Decider } from "@sunshift/run";
import { Counter, Histogram } from "prom-client";
import type { ServiceContext, StartedService } from "./run-service.ts";
import { shareRuns } from "./share-runs.ts";

export interface Duties {
  /** Puts each schedule request on the solver queue. One service does. */
  queuesRequests?: boolean;
  /** Takes a run that has ended off the list of open runs. One service does. */
  closesRuns?: boolean;
}

/** Hosts one decider for this replica's share of the runs. */
export function startDecider(
  context: ServiceContext,
  decider: Decider<unknown>,
  duties: Duties = {},
): Promise<StartedService> {
  const { bus, metrics } = context;
  const decisions = new Counter({
    name: "sunshift_decisions_total",
    help: "Decisions appended, or beaten to their place in the log",
    labelNames: ["outcome"],
    registers: [metrics],
  });
  const latency = new Histogram({
    name: "sunshift_decision_seconds",
    help: "From the event before a decision to the decision being stored",
    buckets: [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10],
    registers: [metrics],
  });

  return shareRuns(context, decider.service, async (runId, priority, signal) => {
    const ended = await followRun({
      log: bus.log,
      runId,
      decider,
      signal,
      onRequest: duties.queuesRequests
        ? (run, request, sequence) =>
            bus.solves.request(priority, { runId, sequence, run: { ...run, briefing: undefined }, request })
        : undefined,
      onAppend({ outcome }, after) {
        decisions.inc({ outcome });
        if (outcome === "stored") latency.observe((Date.now() - after.recordedAtMs) / 1000);
      },
    });
    if (ended && duties.closesRuns) await bus.runs.close(runId);
  });
}
