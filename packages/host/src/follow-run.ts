import { type Entry, present, type RunStarted, type ScheduleRequested } from "@sunshift/contracts";
import { type Appended, type EventLog, nameEvent } from "@sunshift/log";
import {
  type Decider,
  endsRun,
  evolveView,
  initialView,
  orderFault,
  type RunView,
  type Tracker,
  track,
} from "@sunshift/run";

export interface Following {
  log: EventLog;
  runId: string;
  decider: Decider<unknown>;
  signal: AbortSignal;
  /** Called for a request that awaits its answer, once by each call of `followRun` that finds it so. */
  onRequest?(run: RunStarted, request: ScheduleRequested, sequence: number): Promise<void>;
  onAppend?(appended: Appended, after: Entry): void;
}

/**
 * Hosts one decider on a run that others write to as well, from wherever the run stands.
 * Gives true when the run has ended, and false when `signal` stopped it first.
 */
export async function followRun({ log, runId, decider, signal, onRequest, onAppend }: Following): Promise<boolean> {
  let known: { view: RunView; tracker: Tracker } | undefined;
  let unannounced: number | undefined;

  function fold({ event, sequence }: Entry): void {
    const happened = present(event, "the entry's event");
    if (happened.body?.$case === "runStarted" && !known) {
      known = { view: initialView(happened.body.value), tracker: track(decider, happened.body.value) };
      return;
    }
    const { view, tracker } = present(known, "the run's first event");
    tracker.apply(happened);
    known = { view: evolveView(view, happened), tracker };
    if (happened.body?.$case === "scheduleRequested") unannounced = sequence;
  }

  /** Whether the run has ended. */
  async function act(last: Entry): Promise<boolean> {
    const { view, tracker } = present(known, "the run's first event");
    if (endsRun(last.event)) return true;
    if (view.pending && unannounced !== undefined) await onRequest?.(view.run, view.pending.request, unannounced);
    unannounced = undefined;

    const decision = tracker.owed();
    if (!decision) return false;
    const fault = orderFault(view, decision);
    if (fault) throw new Error(`The ${tracker.service} gave ${nameEvent(last.sequence + 1, decision)}, but ${fault}.`);
    // Whether this or another's event takes the place, that entry is the next to arrive, and prompts the next decision.
    const appended = await log.append(runId, last.sequence + 1, decision);
    onAppend?.(appended, last);
    return false;
  }

  // Only the state after all that is stored calls for a decision.
  async function catchUp(): Promise<Entry | undefined> {
    const stored = await log.read(runId);
    for (const entry of stored) fold(entry);
    return stored.at(-1);
  }

  const last = await catchUp();
  if (last && (await act(last))) return true;
  for await (const entry of log.follow(runId, (last?.sequence ?? 0) + 1, signal)) {
    fold(entry);
    if (await act(entry)) return true;
  }
  return false;
}
