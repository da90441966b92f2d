import { Aims } from "@sunshift/contracts";
import { loadPlanner, type Planner } from "@sunshift/planner";
import { seededRandom, weibull } from "@sunshift/random";
import { validateSchedule } from "@sunshift/validator";
import { problemFrom } from "./problems.ts";

let planner: Planner;
beforeAll(async () => {
  planner = await loadPlanner();
});

const STEPS = 96;
const perStep = (value) => Array.from({ length: STEPS }, (_, step) => value(step));
const starts = ({ operations }) => operations.map(({ startStep }) => startStep);
const line = [
  { runKw: 20, steps: 2 },
  { runKw: 10, steps: 3 },
];

function plan(problem, aims, previous = []) {
  const posed = { ...problem, aims: Aims.create(aims), previous };
  const schedule = planner.plan(posed);
  expect(validateSchedule(posed, schedule)).toEqual([]);
  return schedule;
}

describe("the time reserve", () => {
  // Power gets cheaper all day, so all work is as late as the reserve lets it be.
  const problem = problemFrom({
    stepMinutes: 15,
    buy: perStep((step) => 1 - step / 200),
    line,
    orders: [{ quantity: 12 }],
  });
  const breakdowns = { meanMinutesToFailure: 240, meanMinutesToRepair: 30, shape: 1 };
  for (const machine of problem.site.machines) machine.breakdowns = breakdowns;

  /** Plays the schedule step by step under fresh breakdowns, as the planner's own sampling does not. */
  function isOnTime({ operations }, random) {
    const draw = (mean) => Math.max(1, Math.round(weibull(mean / 15, 1)(random())));
    const readyStep = [];
    for (const machine of [0, 1]) {
      let [step, toFailure] = [0, draw(240)];
      for (const { unit, startStep } of operations.filter((operation) => operation.machine === machine)) {
        step = Math.max(step, startStep, readyStep[unit] ?? 0);
        for (let worked = 0; worked < line[machine].steps; worked++) {
          readyStep[unit] = ++step;
          if (--toFailure === 0) [step, toFailure] = [step + draw(30), draw(240)];
        }
      }
    }
    return Math.max(...readyStep) <= STEPS;
  }

  test.each([0.8, 0.95, 0.99])("gives the chance that it states, %f, and not much more", (onTimeChance) => {
    const schedule = plan(problem, { onTimeChance });
    const random = seededRandom("days", onTimeChance);
    const lateShare =
      Array.from({ length: 10_000 }, () => isOnTime(schedule, random)).filter((kept) => !kept).length / 10_000;
    expect(schedule.onTimeChance).toBeGreaterThanOrEqual(onTimeChance);
    expect(lateShare).toBeLessThan(1.2 * (1 - onTimeChance));
    expect(lateShare).toBeGreaterThan(0.3 * (1 - onTimeChance));
  });

  test("shrinks with the work that is left", () => {
    const [bare, reserved] = [0, 0.99].map((onTimeChance) => starts(plan(problem, { onTimeChance })).slice(12));
    const reserve = bare.map((start, unit) => start - reserved[unit]);
    expect(reserve.at(-1)).toBeGreaterThan(0);
    expect(reserve[0]).toBeGreaterThan(1.5 * reserve.at(-1));
  });

  test("never costs a unit that would fit without it", () => {
    const full = { ...problem, site: { ...problem.site, orders: [{ ...problem.site.orders[0], quantity: 31 }] } };
    const schedule = plan(full, { onTimeChance: 0.99 });
    expect(schedule.shortfalls).toEqual([]);
    expect(schedule.onTimeChance).toBeLessThan(0.1);
  });
});

describe("a steady reschedule", () => {
  const day = (buy) => problemFrom({ stepMinutes: 15, buy, line, orders: [{ quantity: 12 }] });
  const flat = perStep(() => 0.25);

  test("keeps the next starts, however much moving them would save", () => {
    const { operations } = plan(day(perStep((step) => 0.1 + step / 100)), {});
    const reversed = day(perStep((step) => 1.1 - step / 100));
    expect(starts(plan(reversed, { minSaving: 0.1 }, operations))[0]).toBeGreaterThan(40);
    const frozen = starts(plan(reversed, { minSaving: 0.1, freezeSteps: 2 }, operations));
    expect(frozen[0]).toBe(0);
    expect(frozen[1]).toBeGreaterThan(40);
  });

  test("moves a start only for more than the least saving", () => {
    const { operations } = plan(day(flat), {});
    const unused = perStep((step) => step).findLast((step) =>
      operations.every(({ startStep, endStep }) => step < startStep || step >= endStep),
    );
    const bargain = day(flat.with(unused, 0));
    expect(starts(plan(bargain, { minSaving: 5 }, operations))).toEqual(starts({ operations }));
    expect(plan(bargain, { minSaving: 0.1 }, operations).steps[unused].machineLoadKw).toBeGreaterThan(0);
  });
});
