import { Event } from "@sunshift/contracts";
import { memoryLog } from "@sunshift/log";
import { evolveView, initialView } from "@sunshift/run";
import { hostRun } from "./in-process.ts";

const an = ($case, value = {}) => Event.create({ body: { $case, value } });
const decider = (decide) => ({ service: "test", version: 1, initial: initialView, evolve: evolveView, decide });
const nextStep = (view) => (view.measured?.step ?? -1) + 1;

const asker = decider((view) => (view.requestedVersion === 0 ? an("scheduleRequested", { version: 1 }) : undefined));
/** A plant that waits for no schedule. */
const clock = decider((view) => (nextStep(view) <= 2 ? an("stepMeasured", { step: nextStep(view) }) : undefined));
const closer = decider((view) => (view.current && nextStep(view) > 2 ? an("runFinished") : undefined));

const slowSolve = () =>
  new Promise((resolve) => setTimeout(resolve, 5, { schedule: {}, fallbackReason: "", elapsedMs: 42 }));
const optimiser = (solve) => ({
  solver: { solve },
  problemOf: () => ({}),
  answer: (_, { version }, { schedule }) => an("schedulePublished", { version, schedule }),
});

async function started() {
  const log = memoryLog();
  await log.append("run", 1, an("runStarted", { site: {}, day: { stepCount: 2 }, briefing: {} }));
  return { log, runId: "run", deciders: [asker, clock, closer], optimiser: optimiser(slowSolve) };
}
const cases = (entries) => entries.map(({ event }) => event.body.$case);
const WHOLE_RUN = [
  "runStarted",
  "scheduleRequested",
  "stepMeasured",
  "stepMeasured",
  "stepMeasured",
  "schedulePublished",
  "runFinished",
];

test("deciders carry on while the solver works, and its time goes in the entry", async () => {
  const entries = await hostRun(await started());
  expect(cases(entries)).toEqual(WHOLE_RUN);
  expect(entries.map(({ elapsedMs }) => elapsedMs)).toEqual([0, 0, 0, 0, 0, 42, 0]);
});

test("two hosts on one log write each event once", async () => {
  const hosting = await started();
  expect((await Promise.all([hostRun(hosting), hostRun(hosting)])).map(cases)).toEqual([WHOLE_RUN, WHOLE_RUN]);
});

test("a run is taken up where it was left, with its open request", async () => {
  const hosting = await started();
  await hosting.log.append("run", 2, an("scheduleRequested", { version: 1 }));
  expect(cases(await hostRun(hosting))).toEqual(WHOLE_RUN);
});

test("a run whose first plan fails ends with the reason", async () => {
  const failing = optimiser(() => Promise.reject(new Error("out of memory")));
  await expect(hostRun({ ...(await started()), optimiser: failing })).rejects.toThrow(
    "The day could not be planned: out of memory",
  );
});

test("a run neither hangs when nothing is owed nor spins when a decider repeats itself", async () => {
  await expect(hostRun({ ...(await started()), deciders: [clock] })).rejects.toThrow(
    "stopped after event 4 (StepMeasured, step 2)",
  );
  await expect(hostRun({ ...(await started()), deciders: [decider(() => an("stepMeasured"))] })).rejects.toThrow(
    "step 1 was to be measured next",
  );
});
