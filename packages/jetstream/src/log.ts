import { JetStreamApiCodes, JetStreamApiError, RepublishHeaders } from "@nats-io/jetstream";
import { headers } from "@nats-io/transport-node";
import { Entry, type Event } from "@sunshift/contracts";
import { type Appended, type EventLog, nameEvent, nextEntry } from "@sunshift/log";
import { Bell } from "./bell.ts";
import type { Link } from "./link.ts";
import { patiently, refuseOversize } from "./patience.ts";
import { type Placed, PREVIOUS_HEADER, readLast, readRun } from "./reader.ts";
import { subjects } from "./subjects.ts";

const CONFLICTS: number[] = [
  JetStreamApiCodes.StreamWrongLastSequence,
  JetStreamApiCodes.StreamWrongLastSequenceUnknown,
];
const MAX_REMEMBERED_RUNS = 50_000;

/** A follower that hears nothing asks the stream, at first soon and then less often. */
const FIRST_POLL_MS = 500;
const LONGEST_POLL_MS = 15_000;
/** A follower that is further behind than this drops its notices, and reads the stream when it is ready. */
const MAX_WAITING_NOTICES = 256;

/** The event log on one stream, with a subject for each run. */
export function jetStreamLog(link: Link): EventLog {
  const { nats, client } = link;
  /** The last entry seen of each run, without its event. It spares most appends a read. */
  const ends = new Map<string, Placed>();

  function remember(runId: string, placed: Placed | undefined): Placed | undefined {
    const known = ends.get(runId);
    if (!placed || (known && known.position >= placed.position)) return known;
    ends.delete(runId);
    ends.set(runId, { position: placed.position, entry: { ...placed.entry, event: undefined } });
    if (ends.size > MAX_REMEMBERED_RUNS) ends.delete(ends.keys().next().value ?? runId);
    return placed;
  }

  async function read(runId: string, fromSequence = 1): Promise<Entry[]> {
    const placed = await patiently(nats, () => readRun(link, runId, fromSequence));
    remember(runId, placed.at(-1));
    return placed.map(({ entry }) => entry);
  }

  async function append(runId: string, sequence: number, event: Event, elapsedMs = 0): Promise<Appended> {
    let end = ends.get(runId);
    if ((end?.entry.sequence ?? 0) < sequence - 1) {
      end = remember(runId, await patiently(nats, () => readLast(link, runId)));
    }
    if ((end?.entry.sequence ?? 0) !== sequence - 1) return { outcome: "conflict" };

    const entry = nextEntry(end?.entry, event, Date.now(), elapsedMs);
    const bytes = Entry.encode(entry).finish();
    refuseOversize(nats, nameEvent(sequence, event), bytes);
    const previousPosition = end?.position ?? 0;
    let attempts = 0;

    return patiently(nats, async (): Promise<Appended> => {
      const options = { headers: headers(), expect: { lastSubjectSequence: previousPosition } };
      options.headers.set(PREVIOUS_HEADER, String(previousPosition));
      attempts++;
      try {
        remember(runId, { position: (await client.publish(subjects.log(runId), bytes, options)).seq, entry });
        return { outcome: "stored", entry };
      } catch (thrown) {
        if (!(thrown instanceof JetStreamApiError && CONFLICTS.includes(thrown.code))) throw thrown;
        // What is in the way may be our own earlier attempt, or a rival's that a cluster has yet to store, and may not.
        const found = await readRun(link, runId, sequence);
        if (found.length === 0) throw thrown;
        remember(runId, found.at(-1));
        return attempts > 1 && found[0].entry.hash === entry.hash
          ? { outcome: "stored", entry }
          : { outcome: "conflict" };
      }
    });
  }

  /**
   * Listens to the server's notices, which are quick and need no consumer, but may be lost or repeated.
   * Sequence numbers show a repeat or a gap, and polling finds a lost last one.
   */
  async function* follow(runId: string, fromSequence: number, signal: AbortSignal): AsyncIterable<Entry> {
    const bell = new Bell();
    const notices: Entry[] = [];
    let mustRead = true;
    const doubt = () => {
      mustRead = true;
      bell.ring();
    };
    const subscription = nats.subscribe(subjects.stored(runId), {
      callback(error, message) {
        const position = error ? 0 : Number(message.headers?.last(RepublishHeaders.Sequence));
        if (!position || notices.length >= MAX_WAITING_NOTICES) return doubt();
        const entry = Entry.decode(message.data);
        remember(runId, { position, entry });
        notices.push(entry);
        bell.ring();
      },
    });
    link.onReconnect.add(doubt);

    try {
      let next = Math.max(1, fromSequence);
      for (let pollMs = FIRST_POLL_MS; !signal.aborted; ) {
        const reading = mustRead;
        mustRead = false;
        for (const entry of reading ? await read(runId, next) : notices.splice(0)) {
          if (entry.sequence > next) mustRead = true;
          if (entry.sequence !== next || signal.aborted) continue;
          next++;
          pollMs = FIRST_POLL_MS;
          yield entry;
        }
        if (mustRead || notices.length > 0 || (await bell.wait(pollMs, signal))) continue;
        mustRead = true;
        pollMs = Math.min(2 * pollMs, LONGEST_POLL_MS);
      }
    } finally {
      link.onReconnect.delete(doubt);
      subscription.unsubscribe();
    }
  }

  return { append, read, follow };
}
