import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "@sunshift/errors";
import { joinService, type Priority } from "@sunshift/jetstream";
import { Gauge } from "prom-client";
import type { ServiceContext, StartedService } from "./run-service.ts";

/** Works on one run until it has ended or `signal` aborts. */
export type RunWork = (runId: string, priority: Priority, signal: AbortSignal) => Promise<void>;

const RETRY_MS = 5000;

/** Keeps `work` going on this replica's share of the open runs. A run that fails is tried again, and stops no other. */
export async function shareRuns(context: ServiceContext, service: string, work: RunWork): Promise<StartedService> {
  const { bus, logger, metrics, signal } = context;
  let open = new Map<string, Priority>();
  /** A run that has ended stays here until it leaves the list, so that it is not taken up again. */
  const taken = new Map<string, AbortController>();
  const working = new Set<Promise<void>>();
  const gauge = new Gauge({ name: "sunshift_runs", help: "Runs that this replica works on", registers: [metrics] });

  async function persist(runId: string, priority: Priority, stop: AbortSignal): Promise<void> {
    while (!stop.aborted) {
      try {
        return await work(runId, priority, stop);
      } catch (thrown) {
        if (stop.aborted) return;
        logger.error({ runId, reason: messageOf(thrown) }, "a run failed, and will be tried again");
        await sleep(RETRY_MS, undefined, { signal: stop }).catch(() => undefined);
      }
    }
  }

  function take(runId: string, priority: Priority): void {
    const stop = new AbortController();
    taken.set(runId, stop);
    const task = persist(runId, priority, stop.signal).finally(() => {
      working.delete(task);
      gauge.set(working.size);
    });
    gauge.set(working.add(task).size);
  }

  function reshare(): void {
    for (const [runId, stop] of taken) {
      if (!signal.aborted && open.has(runId) && membership.owns(runId)) continue;
      stop.abort();
      taken.delete(runId);
    }
    for (const [runId, priority] of open) {
      if (!signal.aborted && !taken.has(runId) && membership.owns(runId)) take(runId, priority);
    }
  }

  const membership = await joinService(bus.nats, service, reshare);
  signal.addEventListener("abort", () => {
    membership.leave();
    reshare();
  });
  const watching = (async () => {
    for await (open of bus.runs.watch(signal)) reshare();
  })();

  return {
    async drain() {
      membership.leave();
      await Promise.all([watching, ...working]);
    },
  };
}
