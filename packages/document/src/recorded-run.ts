import { type Entry, type Event, present, type RunStarted } from "@sunshift/contracts";
import { messageOf } from "@sunshift/errors";
import { ReplayMismatch } from "@sunshift/log";
import { evolveView, initialView, orderFault, type RunView } from "@sunshift/run";
import { shapeFault, startFault } from "./recorded-faults.ts";

/** An event of a stored run, with what was known before it and after it. */
export interface Recorded {
  sequence: number;
  event: Event;
  before: RunView;
  after: RunView;
}

/** Anyone can rebuild a hash chain, so a sound chain may hold events on which the code trips. */
export function blaming<Value>(sequence: number, event: Event | undefined, use: () => Value): Value {
  try {
    return use();
  } catch (thrown) {
    throw new ReplayMismatch(sequence, event, `it does not fit the run (${messageOf(thrown)})`);
  }
}

export function startOf([{ event }]: readonly Entry[]): RunStarted {
  if (event?.body?.$case !== "runStarted") throw new ReplayMismatch(1, event, "a log must begin with RunStarted");
  const run = event.body.value;
  const fault = blaming(1, event, () => startFault(run));
  if (fault) throw new ReplayMismatch(1, event, fault);
  return run;
}

/** Folds the events after the first, and stops at one that is out of place or malformed. */
export function* recordedRun(entries: readonly Entry[]): Generator<Recorded> {
  let before = initialView(startOf(entries));
  for (const entry of entries.slice(1)) {
    const { sequence } = entry;
    const event = present(entry.event, "the entry's event");
    const fault = orderFault(before, event) ?? blaming(sequence, event, () => shapeFault(before, event));
    if (fault) throw new ReplayMismatch(sequence, event, fault);
    const after = blaming(sequence, event, () => evolveView(before, event));
    yield { sequence, event, before, after };
    before = after;
  }
}
