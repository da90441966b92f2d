import { setTimeout as sleep } from "node:timers/promises";
import { Entry } from "@sunshift/contracts";
import type { Link } from "./link.ts";
import { patiently } from "./patience.ts";
import { openCursor, type Placed } from "./reader.ts";
import { runIdOf, STREAMS } from "./subjects.ts";

export interface LogRecord extends Placed {
  runId: string;
}

const BATCH_SIZE = 500;
/** Long enough for a busy log to fill a batch worth a transaction. */
const IDLE_MS = 200;

export async function lastPosition(link: Link): Promise<number> {
  return (await patiently(link.nats, () => link.manager.streams.info(STREAMS.log))).state.last_seq;
}

/** The whole log after `afterPosition`, in batches, until `signal` aborts. It waits out any outage. */
export async function* tail(link: Link, afterPosition: number, signal: AbortSignal): AsyncIterable<LogRecord[]> {
  let position = afterPosition;
  let cursor: Awaited<ReturnType<typeof openCursor>> | undefined;

  async function nextBatch(): Promise<LogRecord[]> {
    const waiting = (await link.manager.streams.info(STREAMS.log)).state.last_seq - position;
    if (waiting <= 0) return [];
    cursor ??= await openCursor(link, "sunshift.log.*", position);
    const messages = await cursor.fetch(Math.min(BATCH_SIZE, waiting));
    if (messages.length === 0) throw new Error("The consumer is gone");
    return messages.map(({ seq, subject, data }) => ({
      position: seq,
      runId: runIdOf(subject),
      entry: Entry.decode(data),
    }));
  }

  try {
    while (!signal.aborted && !link.nats.isClosed()) {
      // A consumer does not outlive its server, so after any trouble a new one starts from what was handed on.
      const batch = await nextBatch().catch((): LogRecord[] => {
        cursor?.close();
        cursor = undefined;
        return [];
      });
      position = batch.at(-1)?.position ?? position;
      if (batch.length > 0) yield batch;
      if (batch.length < BATCH_SIZE) await sleep(IDLE_MS);
    }
  } finally {
    cursor?.close();
  }
}
