import {
  type Entry,
  type Event,
  event,
  type Problem,
  present,
  type RunStarted,
  type Schedule,
  type ScheduleRequested,
} from "@sunshift/contracts";
import { messageOf } from "@sunshift/errors";
import { type EventLog, nameEvent } from "@sunshift/log";
import { type Decider, evolveView, initialView, orderFault, type RunView, type Solver, track } from "@sunshift/run";

/** The optimiser service: a solver between two pure functions. */
export interface Optimiser {
  solver: Solver;
  problemOf(run: RunStarted, request: ScheduleRequested): Problem;
  answer(run: RunStarted, request: ScheduleRequested, solved: { schedule: Schedule; fallbackReason: string }): Event;
}

export interface Hosting {
  log: EventLog;
  runId: string;
  deciders: readonly Decider<unknown>[];
  optimiser: Optimiser;
  /** Called for each entry after the first, with the view that includes it. */
  onEntry?(entry: Entry, view: RunView): void;
}

interface Decision {
  event: Event;
  elapsedMs: number;
}

/** A request that the solver is working on. */
interface Job {
  version: number;
  done: Promise<Decision>;
  decision?: Decision;
}

/**
 * Takes a run that has been started in `log` to its end, from wherever it stands, and gives all its entries.
 * The deciders carry on while the solver works; the host waits for it only when none of them owes an event.
 */
export async function hostRun({ log, runId, deciders, optimiser, onEntry }: Hosting): Promise<Entry[]> {
  const entries = (await log.read(runId)).slice(0, 1);
  const first = entries.at(0)?.event?.body;
  if (first?.$case !== "runStarted") throw new Error(`Run ${runId} has not been started.`);
  const trackers = deciders.map((decider) => track(decider, first.value));
  let view = initialView(first.value);
  let job: Job | undefined;

  function owed(): Decision | undefined {
    for (const tracker of trackers) {
      const decided = tracker.owed();
      if (!decided) continue;
      // A decider that repeats itself would otherwise fill the log for ever.
      const fault = orderFault(view, decided);
      if (fault)
        throw new Error(`The ${tracker.service} gave ${nameEvent(entries.length + 1, decided)}, but ${fault}.`);
      return { event: decided, elapsedMs: 0 };
    }
    return undefined;
  }

  for (;;) {
    for (const entry of await log.read(runId, entries.length + 1)) {
      const happened = present(entry.event, "the entry's event");
      entries.push(entry);
      view = evolveView(view, happened);
      for (const tracker of trackers) tracker.apply(happened);
      onEntry?.(entry, view);
      if (happened.body?.$case === "scheduleFailed" && !view.current) {
        throw new Error(`The day could not be planned: ${happened.body.value.reason}`);
      }
    }
    if (view.finished) return entries;

    const request = view.pending?.request;
    if (job?.version !== request?.version) job = request && startJob(optimiser, view.run, request);
    const decision = job?.decision ?? owed() ?? (await job?.done);
    if (!decision) {
      throw new Error(`The run stopped after ${nameEvent(entries.length, entries.at(-1)?.event)}: nothing follows it.`);
    }
    // A conflict needs no handling of its own: the next turn reads what won, and decides again.
    await log.append(runId, entries.length + 1, decision.event, decision.elapsedMs);
  }
}

function startJob({ solver, problemOf, answer }: Optimiser, run: RunStarted, request: ScheduleRequested): Job {
  const { version } = request;
  const solve = async (): Promise<Decision> => {
    try {
      const solved = await solver.solve(problemOf(run, request));
      return { event: answer(run, request, solved), elapsedMs: solved.elapsedMs };
    } catch (thrown) {
      return { event: event({ $case: "scheduleFailed", value: { version, reason: messageOf(thrown) } }), elapsedMs: 0 };
    }
  };
  const job: Job = {
    version,
    done: solve().then((decision) => {
      job.decision = decision;
      return decision;
    }),
  };
  return job;
}
