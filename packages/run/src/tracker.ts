import type { Event, RunStarted } from "@sunshift/contracts";
import type { Decider } from "./decider.ts";

/** A decider with its state for one run, so that deciders of different kinds can stand in one list. */
export interface Tracker {
  readonly service: string;
  /** Takes each event after RunStarted, in the log's order. */
  apply(event: Event): void;
  owed(): Event | undefined;
}

export function track<State>(decider: Decider<State>, run: RunStarted): Tracker {
  let state = decider.initial(run);
  return {
    service: decider.service,
    apply(event) {
      state = decider.evolve(state, event);
    },
    owed: () => decider.decide(state),
  };
}
