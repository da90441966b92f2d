import type { Event, RunStarted } from "@sunshift/contracts";

/**
 * A service's logic: a fold of one run's events, and the event that it owes in the state reached.
 * It reads no clock, file, network or unseeded random source, and never changes a state that it is given.
 *
 * `decide` looks at the state, not at the last event, so a host that crashed, or got a message twice,
 * or lost a race to a replica, only has to fold what is in the log and ask again.
 */
export interface Decider<State> {
  readonly service: string;
  /** Raised by any change that can alter a decision, so that replay knows what it can recompute. */
  readonly version: number;
  initial(run: RunStarted): State;
  evolve(state: State, event: Event): State;
  decide(state: State): Event | undefined;
}
