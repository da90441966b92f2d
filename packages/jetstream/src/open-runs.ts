import { Bell } from "./bell.ts";
import type { Link } from "./link.ts";
import { patiently } from "./patience.ts";
import { PRIORITIES, type Priority, runIdOf, STREAMS, subjects } from "./subjects.ts";

/** The runs that have not finished. A service that starts reads these, and no earlier day. */
export interface OpenRuns {
  /** Call it before appending the run's first event, so that no started run is ever unlisted. */
  open(runId: string, priority: Priority): Promise<void>;
  close(runId: string): Promise<void>;
  list(): Promise<Map<string, Priority>>;
  /** The list now, and again whenever it may have changed, until `signal` aborts. */
  watch(signal: AbortSignal): AsyncIterable<Map<string, Priority>>;
}

const RELIST_MS = 2000;

export function openRuns({ nats, client, manager }: Link): OpenRuns {
  const parse = (subject: string): [string, Priority] => [
    runIdOf(subject),
    PRIORITIES.find((priority) => subject.startsWith(`sunshift.open.${priority}.`)) ?? "backtest",
  ];

  async function list(): Promise<Map<string, Priority>> {
    const { state } = await patiently(nats, () => manager.streams.info(STREAMS.open, { subjects_filter: ">" }));
    return new Map(Object.keys(state.subjects ?? {}).map(parse));
  }

  return {
    list,

    async open(runId, priority) {
      await patiently(nats, () => client.publish(subjects.open(priority, runId)));
    },

    async close(runId) {
      await patiently(nats, () => manager.streams.purge(STREAMS.open, { filter: subjects.open("*", runId) }));
    },

    async *watch(signal) {
      const bell = new Bell();
      const overheard: [string, Priority][] = [];
      const subscription = nats.subscribe("sunshift.open.*.*", {
        callback(error, { subject }) {
          if (!error) overheard.push(parse(subject));
          bell.ring();
        },
      });
      try {
        let runs = new Map<string, Priority>();
        for (let relistAtMs = 0; !signal.aborted; await bell.wait(relistAtMs - performance.now(), signal)) {
          if (performance.now() >= relistAtMs) {
            // In an outage the last list is the best that can be had.
            runs = await list().catch(() => runs);
            relistAtMs = performance.now() + RELIST_MS;
          }
          runs = new Map([...runs, ...overheard.splice(0)]);
          yield runs;
        }
      } finally {
        subscription.unsubscribe();
      }
    },
  };
}
