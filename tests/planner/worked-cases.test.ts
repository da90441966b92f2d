import { loadPlanner, type Planner } from "@sunshift/planner";
import { validateSchedule } from "@sunshift/validator";
import { problemFrom } from "./problems.ts";

let planner: Planner;
beforeAll(async () => {
  planner = await loadPlanner();
});

function plan(sketch, changes = {}) {
  const problem = problemFrom(sketch);
  const changed = { ...problem, ...changes, state: { ...problem.state, ...changes.state } };
  const schedule = planner.plan(changed);
  expect(validateSchedule(changed, schedule)).toEqual([]);
  return schedule;
}
const starts = ({ operations }) => operations.map(({ startStep }) => startStep);
const misses = ({ shortfalls }) => shortfalls.map(({ subject, amount, cause }) => [subject, +amount.toFixed(3), cause]);
const press = [{ runKw: 10, steps: 1 }];

describe("energy", () => {
  test.each([60, 15, 5])("a battery buys low and covers the peak, at %i-minute steps", (stepMinutes) => {
    const hourly = (values) => values.flatMap((value) => Array(60 / stepMinutes).fill(value));
    const batteries = [{ maxKwh: 20, startKwh: 0, powerKw: 10, efficiency: 0.9, wearCostPerKwh: 0.01 }];
    const { cost, lowerBound } = plan({ stepMinutes, buy: hourly([0.1, 0.5]), baseKw: hourly([0, 10]), batteries });
    // 10 kWh in at 0.10 gives 8.1 kWh out, which leaves 1.9 kWh at 0.50; wear is paid on 18.1 kWh.
    expect(cost).toBeCloseTo(1 + 0.95 + 0.181, 6);
    expect(lowerBound).toBeCloseTo(cost, 3);
  });

  test("stored energy is worth the purchase that it spares", () => {
    const batteries = [{ maxKwh: 20, startKwh: 5, endKwh: 0, powerKw: 20, efficiency: 0.9 }];
    const schedule = plan({ buy: [0.45, 0.5], baseKw: [0, 10], batteries });
    expect(schedule.storedValuePerKwh[0].values[0]).toBeCloseTo(0.5 * 0.9, 4);
  });

  test("at a negative price a full battery takes turns instead of burning energy", () => {
    const batteries = [{ maxKwh: 10, startKwh: 10, powerKw: 4, efficiency: 0.5 }];
    const schedule = plan({ buy: [-1, -1], sell: [-2, -2], baseKw: [5, 5], batteries });
    expect(schedule.steps.map(({ batteryKw }) => +batteryKw[0].toFixed(3))).toEqual([1, -4]);
  });

  test("surplus is curtailed at a negative price, and exported only if it cannot be", () => {
    const sunny = { buy: [0.2], sell: [-0.1], solarKw: [10], baseKw: [4] };
    expect(plan(sunny).steps[0]).toMatchObject({ gridKw: 0, renewableKw: [4] });
    expect(plan({ ...sunny, curtailable: false }).steps[0].gridKw).toBe(-6);
  });

  test("an end charge out of reach is approached at full power and reported", () => {
    const batteries = [{ maxKwh: 50, startKwh: 0, endKwh: 50, powerKw: 10 }];
    expect(misses(plan({ buy: [1, 1], batteries }))).toEqual([["battery-0", 30, "powerKw"]]);
  });

  test("a battery below its band returns at once, however dear the power", () => {
    const batteries = [{ minKwh: 15, maxKwh: 50, startKwh: 0, powerKw: 10 }];
    const schedule = plan({ buy: [9, 9, 0.1, 0.1], batteries });
    expect(schedule.steps.map(({ energyKwh }) => Math.round(energyKwh[0]))).toEqual([10, 15, 15, 15]);
  });
});

describe("production", () => {
  test("a due time outranks a cheaper hour", () => {
    expect(starts(plan({ buy: [5, 4, 1], line: press, orders: [{ quantity: 1, dueStep: 2 }] }))).toEqual([1]);
  });

  test("a unit that is late anyway does not make another late", () => {
    const orders = [
      { quantity: 3, dueStep: 2 },
      { quantity: 1, dueStep: 3 },
    ];
    const schedule = plan({ buy: [3, 3, 3, 3, 1], line: press, orders });
    expect(schedule.operations.map(({ order, startStep }) => [order, startStep])).toEqual([
      [0, 0],
      [0, 1],
      [1, 2],
      [0, 3],
    ]);
    expect(misses(schedule)).toEqual([["o0", 1, "m0"]]);
  });

  test("of too much work, as much as fits is planned and the bottleneck is named", () => {
    const line = [1, 3, 1].map((steps) => ({ runKw: 1, steps }));
    expect(misses(plan({ buy: Array(12).fill(1), line, orders: [{ quantity: 9 }] }))).toEqual([["o0", 6, "m1"]]);
  });

  test("work gives way to the import limit, which is named", () => {
    const schedule = plan({
      buy: Array(40).fill(1),
      importLimitKw: 15,
      line: [...press, ...press],
      orders: [{ quantity: 30 }],
    });
    expect(misses(schedule)).toEqual([["o0", 10, "grid.importLimitKw"]]);
  });

  test("a base load over the limit is reported, and does not stop work at other times", () => {
    const schedule = plan({ buy: [1, 2], baseKw: [20, 0], importLimitKw: 15, line: press, orders: [{ quantity: 1 }] });
    expect(starts(schedule)).toEqual([1]);
    expect(misses(schedule)).toEqual([["", 5, "grid.importLimitKw"]]);
  });
});

describe("rescheduling", () => {
  test("finished work stays finished, and a broken machine finishes its operation after the repair", () => {
    const line = [{ runKw: 10, steps: 2 }, ...press];
    const operations = [
      { order: 0, unit: 0, stage: 0, machine: 0, startStep: 0, endStep: 2, remainingSteps: 0 },
      { order: 0, unit: 1, stage: 0, machine: 0, startStep: 2, remainingSteps: 1 },
    ];
    const state = { step: 3, operations, availableFromStep: [5, 3] };
    const schedule = plan({ buy: [1, 1, 1, 1, 2, 3, 4, 5], line, orders: [{ quantity: 2 }] }, { state });
    expect(schedule.operations.map(({ unit, stage, startStep }) => [unit, stage, startStep])).toEqual([
      [0, 1, 3],
      [1, 1, 6],
    ]);
    expect(schedule.steps.map(({ machineLoadKw }) => machineLoadKw)).toEqual([10, 0, 10, 10, 0]);
  });

  test("only what gains by moving is moved", () => {
    const old = [3, 11, 17, 29, 44];
    const previous = old.map((startStep, unit) => ({
      order: 0,
      unit,
      stage: 0,
      machine: 0,
      startStep,
      endStep: startStep + 1,
    }));
    const flat = { buy: Array(48).fill(1), line: press, orders: [{ quantity: 5 }] };
    expect(starts(plan(flat, { previous }))).toEqual(old);
    expect(starts(plan({ ...flat, buy: flat.buy.with(20, 0.5) }, { previous }))).toEqual([3, 11, 20, 29, 44]);
  });
});
