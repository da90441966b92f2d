import { AckPolicy, DeliverPolicy, type JsMsg } from "@nats-io/jetstream";
import { nanos } from "@nats-io/transport-node";
import { Entry } from "@sunshift/contracts";
import type { Link } from "./link.ts";
import { STREAMS, subjects } from "./subjects.ts";

/** Holds the stream position of the run's entry before this one, or 0. */
export const PREVIOUS_HEADER = "Sunshift-Previous";

/** An entry with its place in the stream that all runs share. */
export interface Placed {
  position: number;
  entry: Entry;
}

interface Linked extends Placed {
  previousPosition: number;
}

/** Up to this many entries are quicker fetched one by one than through a consumer. */
const LONGEST_WALK = 16;
const BATCH_SIZE = 1000;

async function get({ manager }: Link, query: { seq: number } | { last_by_subj: string }): Promise<Linked | undefined> {
  const stored = await manager.streams.getMessage(STREAMS.log, query);
  if (!stored) return undefined;
  const previousPosition = Number(stored.header.get(PREVIOUS_HEADER));
  return { position: stored.seq, entry: Entry.decode(stored.data), previousPosition };
}

/** The stream's leader answers, so this is never stale. */
export function readLast(link: Link, runId: string): Promise<Linked | undefined> {
  return get(link, { last_by_subj: subjects.log(runId) });
}

/** One run's entries from `fromSequence` on. No other run's are read. */
export async function readRun(link: Link, runId: string, fromSequence: number): Promise<Placed[]> {
  const last = await readLast(link, runId);
  if (!last || last.entry.sequence < fromSequence) return [];
  const wanted = last.entry.sequence - Math.max(1, fromSequence) + 1;
  if (wanted > LONGEST_WALK) return (await readWhole(link, runId, last.entry.sequence)).slice(-wanted);

  const walked = [last];
  while (walked.length < wanted) {
    const earlier = await get(link, { seq: walked[0].previousPosition });
    if (!earlier) throw new Error(`Entry ${walked[0].entry.sequence - 1} of run ${runId} is not in the stream`);
    walked.unshift(earlier);
  }
  return walked;
}

async function readWhole(link: Link, runId: string, count: number): Promise<Placed[]> {
  const placed: Placed[] = [];
  const cursor = await openCursor(link, subjects.log(runId), 0);
  try {
    while (placed.length < count) {
      const batch = await cursor.fetch(Math.min(BATCH_SIZE, count - placed.length));
      if (batch.length === 0) throw new Error(`Run ${runId} could be read only to entry ${placed.length} of ${count}`);
      for (const { seq, data } of batch) placed.push({ position: seq, entry: Entry.decode(data) });
    }
    return placed;
  } finally {
    cursor.close();
  }
}

/** Reads the log stream in order. It throws rather than skip a message, and is then of no more use. */
export async function openCursor({ manager, client }: Link, subject: string, afterPosition: number) {
  const info = await manager.consumers.add(STREAMS.log, {
    name: `reader-${crypto.randomUUID()}`,
    filter_subject: subject,
    deliver_policy: DeliverPolicy.StartSequence,
    opt_start_seq: afterPosition + 1,
    ack_policy: AckPolicy.None,
    mem_storage: true,
    num_replicas: 1,
    inactive_threshold: nanos(30_000),
  });
  const consumer = client.consumers.getConsumerFromInfo(info);
  let delivered = 0;
  return {
    /** Ends with `count` messages, or with those that came within a second. */
    async fetch(count: number): Promise<JsMsg[]> {
      const batch: JsMsg[] = [];
      for await (const message of await consumer.fetch({ max_messages: count, expires: 1000 })) {
        if (message.info.deliverySequence !== ++delivered) throw new Error("A message was lost on its way from NATS");
        batch.push(message);
      }
      return batch;
    },
    // If this fails, the server removes the consumer once it has been idle.
    close: () => void consumer.delete().catch(() => undefined),
  };
}
