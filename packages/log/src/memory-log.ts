import type { Entry } from "@sunshift/contracts";
import { nextEntry } from "./chain.ts";
import type { EventLog } from "./event-log.ts";

/** A log that lasts as long as its process. Readers share its entries, and must not change them. */
export function memoryLog(): EventLog {
  const runs = new Map<string, Entry[]>();
  const followers = new Set<() => void>();

  function nextAppend(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        followers.delete(wake);
        signal.removeEventListener("abort", wake);
        resolve();
      };
      followers.add(wake);
      signal.addEventListener("abort", wake);
    });
  }

  return {
    async append(runId, sequence, event, elapsedMs = 0) {
      const entries = runs.get(runId) ?? [];
      if (sequence !== entries.length + 1) return { outcome: "conflict" };
      const entry = nextEntry(entries.at(-1), event, Date.now(), elapsedMs);
      entries.push(entry);
      runs.set(runId, entries);
      for (const wake of followers) wake();
      return { outcome: "stored", entry };
    },

    async read(runId, fromSequence = 1) {
      return runs.get(runId)?.slice(Math.max(0, fromSequence - 1)) ?? [];
    },

    async *follow(runId, fromSequence, signal) {
      let position = Math.max(0, fromSequence - 1);
      while (!signal.aborted) {
        const entry = runs.get(runId)?.[position];
        if (entry) {
          position += 1;
          yield entry;
        } else {
          await nextAppend(signal);
        }
      }
    },
  };
}
