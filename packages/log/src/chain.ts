import { createHash } from "node:crypto";
import { type Entry, Event, present } from "@sunshift/contracts";

/** The form in which events are hashed and compared. Unlike the binary form, it is the same for 0 and -0. */
export function eventText(event: Event): string {
  return JSON.stringify(Event.toJSON(event));
}

/** `previousHash` is empty for a run's first entry. */
export function entryHash(previousHash: string, { sequence, recordedAtMs, elapsedMs, event }: Omit<Entry, "hash">) {
  const parts = [previousHash, sequence, recordedAtMs, elapsedMs, eventText(present(event, "the entry's event"))];
  return createHash("sha256").update(parts.join("\n")).digest("hex");
}

/** The entry that puts `event` after `previous`, which is absent for a run's first event. */
export function nextEntry(previous: Entry | undefined, event: Event, recordedAtMs: number, elapsedMs: number): Entry {
  const content = { sequence: (previous?.sequence ?? 0) + 1, recordedAtMs, elapsedMs, event };
  return { ...content, hash: entryHash(previous?.hash ?? "", content) };
}

/** Identifies a run's measurements and decisions. No wall-clock figure enters it. */
export function digest(entries: readonly Entry[]): string {
  const hash = createHash("sha256");
  for (const { event } of entries) hash.update(`${eventText(present(event, "the entry's event"))}\n`);
  return hash.digest("hex");
}
