import assert from "node:assert/strict";
import { type Entry, type Event, event } from "@sunshift/contracts";
import { entryHash, eventText } from "./chain.ts";
import type { EventLog } from "./event-log.ts";

const sample = (version: number): Event => event({ $case: "scheduleFailed", value: { version, reason: "naïve\n€" } });
const sequences = (entries: Entry[]) => entries.map(({ sequence }) => sequence).join();

async function fill(log: EventLog, runId: string, first: number, last: number): Promise<void> {
  for (let sequence = first; sequence <= last; sequence++) {
    assert.equal((await log.append(runId, sequence, sample(sequence), sequence / 4)).outcome, "stored");
  }
}

async function collect(log: EventLog, runId: string, fromSequence: number, count: number): Promise<Entry[]> {
  const entries: Entry[] = [];
  for await (const entry of log.follow(runId, fromSequence, new AbortController().signal)) {
    if (entries.push(entry) === count) break;
  }
  return entries;
}

const PROMISES: Record<string, (log: EventLog) => Promise<void>> = {
  async "an unknown run is empty"(log) {
    assert.equal((await log.read("a")).length, 0);
  },

  async "entries come back as they were appended, in one hash chain"(log) {
    await fill(log, "a", 1, 3);
    const entries = await log.read("a");
    assert.equal(sequences(entries), "1,2,3");
    entries.forEach((entry, at) => {
      assert.equal(entry.event && eventText(entry.event), eventText(sample(at + 1)));
      assert.equal(entry.elapsedMs, (at + 1) / 4);
      assert.equal(entry.hash, entryHash(entries[at - 1]?.hash ?? "", entry));
    });
  },

  async "an append gives the entry that it stored"(log) {
    const appended = await log.append("a", 1, sample(1));
    assert.equal(appended.outcome === "stored" && appended.entry.hash, (await log.read("a"))[0].hash);
  },

  async "a read starts where it is asked to"(log) {
    await fill(log, "a", 1, 3);
    assert.equal(sequences(await log.read("a", 2)), "2,3");
    assert.equal(sequences(await log.read("a", 4)), "");
  },

  async "a place that is taken, or not yet reached, is a conflict"(log) {
    await fill(log, "a", 1, 2);
    for (const sequence of [1, 2, 4]) assert.equal((await log.append("a", sequence, sample(9))).outcome, "conflict");
    assert.equal(sequences(await log.read("a")), "1,2");
  },

  async "of writers that race for one place, one wins"(log) {
    const results = await Promise.all([1, 2, 3, 4].map((version) => log.append("a", 1, sample(version))));
    assert.equal(results.filter(({ outcome }) => outcome === "stored").length, 1);
    assert.equal(sequences(await log.read("a")), "1");
  },

  async "runs are kept apart, whatever their names"(log) {
    const names = ["a", "a.b", "a.*", ">", "a b/ü"];
    for (const [at, name] of names.entries()) await fill(log, name, 1, at + 1);
    for (const [at, name] of names.entries()) assert.equal((await log.read(name)).length, at + 1);
  },

  async "a follower gets stored entries and then new ones, of its own run alone"(log) {
    await fill(log, "a", 1, 3);
    const followed = collect(log, "a", 2, 4);
    await fill(log, "b", 1, 2);
    await fill(log, "a", 4, 5);
    assert.equal(sequences(await followed), "2,3,4,5");
  },

  async "a run can be followed by many, before it starts"(log) {
    const followers = [collect(log, "a", 1, 2), collect(log, "a", 1, 2)];
    await fill(log, "a", 1, 2);
    for (const followed of followers) assert.equal(sequences(await followed), "1,2");
  },

  async "a waiting follower ends when it is told to"(log) {
    const stop = new AbortController();
    const waiting = log.follow("a", 1, stop.signal)[Symbol.asyncIterator]().next();
    stop.abort();
    assert.equal((await waiting).done, true);
  },
};

/** Declares, through a test runner's `test`, what every store must do. `open` gives an empty log each time. */
export function eventLogContract(
  test: (name: string, body: () => Promise<void>) => void,
  open: () => EventLog | Promise<EventLog>,
): void {
  for (const [name, check] of Object.entries(PROMISES)) test(name, async () => check(await open()));
}
