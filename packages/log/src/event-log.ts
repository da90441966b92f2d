import type { Entry, Event } from "@sunshift/contracts";

export type Appended = { outcome: "stored"; entry: Entry } | { outcome: "conflict" };

/** The logs of many runs. Each is a hash chain that only grows. */
export interface EventLog {
  /**
   * Stores `event` as the run's entry number `sequence`, if that is the next one. A conflict means that the
   * writer has not seen the whole log: it should read on and decide again. `elapsedMs` is what the decision took.
   */
  append(runId: string, sequence: number, event: Event, elapsedMs?: number): Promise<Appended>;
  /** The entries stored so far, from `fromSequence` (default 1) on. An unknown run has none. */
  read(runId: string, fromSequence?: number): Promise<Entry[]>;
  /** The entries from `fromSequence` on, stored or still to come, until `signal` aborts. */
  follow(runId: string, fromSequence: number, signal: AbortSignal): AsyncIterable<Entry>;
}
