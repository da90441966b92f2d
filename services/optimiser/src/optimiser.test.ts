import { RunStarted, ScheduleRequested } from "@sunshift/contracts";
import { earliestSchedule } from "@sunshift/planner";
import { validateSchedule } from "@sunshift/validator";
import { answer, problemOf, startSolver } from "./index.ts";

const hourly = (valueAt) => Array.from({ length: 24 }, (_, hour) => valueAt(hour));

const run = RunStarted.create({
  site: {
    grid: {},
    machines: [{ id: "saw", runKw: 10 }],
    products: [{ id: "plank", route: [{ alternatives: [{ machine: 0, durationSteps: 2 }] }] }],
    orders: [{ id: "daily", quantity: 3, dueStep: 24 }],
  },
  day: { date: "2025-03-03", timeZone: "UTC", startMs: Date.UTC(2025, 2, 3), stepMinutes: 60, stepCount: 24 },
});

// 60 kWh of work: 24 if it is done at once, and 6 if it waits for the afternoon.
const request = ScheduleRequested.create({
  version: 4,
  conditions: {
    buyPerKwh: hourly((hour) => (hour < 12 ? 0.4 : 0.1)),
    sellPerKwh: hourly(() => 0),
    baseLoadKw: hourly(() => 0),
  },
  state: { availableFromStep: [0] },
});
const problem = problemOf(run, request);

async function withSolver(options, use) {
  const solver = startSolver(options);
  try {
    await use(solver);
  } finally {
    await solver.close();
  }
}

test("the planner's schedule is published under the request's version", () =>
  withSolver({}, async (solver) => {
    const solved = await solver.solve(problem);
    expect(solved.schedule.cost).toBeCloseTo(6);
    expect(answer(run, request, solved).body).toEqual({
      $case: "schedulePublished",
      value: { version: 4, schedule: solved.schedule, fallbackReason: "" },
    });
  }));

test("problems given at once each get their own answer", () =>
  withSolver({}, async (solver) => {
    const ofQuantity = (quantity) => ({
      ...problem,
      site: { ...run.site, orders: [{ ...run.site.orders[0], quantity }] },
    });
    const solved = await Promise.all([3, 1, 2].map((quantity) => solver.solve(ofQuantity(quantity))));
    expect(solved.map(({ schedule }) => schedule.operations.length)).toEqual([3, 1, 2]);
  }));

test("a time-out still publishes a valid schedule, each time, and says why", () =>
  withSolver({ watchdogMs: 1 }, async (solver) => {
    for (let attempt = 0; attempt < 2; attempt++) {
      const { $case, value } = answer(run, request, await solver.solve(problem)).body;
      expect([$case, value.fallbackReason]).toEqual(["schedulePublished", "the planner gave no answer within 0.001 s"]);
      expect(value.schedule.operations.map(({ startStep }) => startStep)).toEqual([0, 2, 4]);
      expect(validateSchedule(problem, value.schedule)).toEqual([]);
    }
  }));

test("a problem that crashes the thread does not harm the next", () =>
  withSolver({}, async (solver) => {
    await expect(solver.solve({ ...problem, site: undefined })).rejects.toThrow("missing");
    const { schedule, fallbackReason } = await solver.solve(problem);
    expect(fallbackReason).toBe("");
    expect(schedule.cost).toBeCloseTo(6);
  }));

test("a schedule that is not valid is replaced by the fallback, with the fault as the reason", () => {
  const fallback = earliestSchedule(problem);
  expect(answer(run, request, { schedule: { ...fallback, cost: 1 }, fallbackReason: "" }).body).toEqual({
    $case: "schedulePublished",
    value: {
      version: 4,
      schedule: fallback,
      fallbackReason: "the planner's schedule was not valid (the stated cost is 1, but the flows cost 24)",
    },
  });
});

test("when not even the fallback is valid, the request fails", () => {
  const unpriced = { ...request, conditions: { ...request.conditions, buyPerKwh: hourly(() => Number.NaN) } };
  const solved = { schedule: earliestSchedule(problemOf(run, unpriced)), fallbackReason: "" };
  expect(answer(run, unpriced, solved).body).toEqual({
    $case: "scheduleFailed",
    value: { version: 4, reason: expect.stringContaining("the fallback was not valid") },
  });
});
