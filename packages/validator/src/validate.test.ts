import { Problem, Schedule, Shortfall, ShortfallKind } from "@sunshift/contracts";
import fc from "fast-check";
import { validateSchedule } from "./index.ts";

const stage = (machine, durationSteps) => ({ alternatives: [{ machine, durationSteps }] });
const operation = (unit, stage, startStep, endStep) => ({ order: 0, unit, stage, machine: stage, startStep, endStep });
const flows = (gridKw, pvKw, generatorKw, batteryKw, energyKwh, machineLoadKw) => ({
  gridKw,
  renewableKw: [pvKw],
  generatorKw: [generatorKw],
  batteryKw: [batteryKw],
  energyKwh: [energyKwh],
  baseLoadKw: 1,
  machineLoadKw,
});

/**
 * Six half-hours, worked out on paper. Per hour: bought 11 × 0.1 + 8 × 0.2 + 5 × 0.4 + 1 × 0.3 = 5, sold 5 × 0.1,
 * fuel 1 × 0.5, wear (5 + 3.2) × 0.1 = 0.82. Half of 5.82, plus the fixed 2, is 4.91.
 */
function validDay() {
  const battery = { minKwh: 2, maxKwh: 8, startKwh: 5, endKwh: 5, powerKw: 10, efficiency: 0.8 };
  const problem = Problem.create({
    site: {
      grid: { importLimitKw: 20, exportLimitKw: 20 },
      renewables: [{ id: "pv", curtailable: true }],
      batteries: [{ id: "ess", ...battery, wearCostPerKwh: 0.1, fixedCostPerDay: 2 }],
      generators: [{ id: "gas", maxKw: 3, costPerKwh: 0.5 }],
      machines: [
        { id: "saw", runKw: 10 },
        { id: "drill", runKw: 4 },
      ],
      products: [{ route: [stage(0, 1), stage(1, 2)] }],
      orders: [{ id: "rush", quantity: 2, dueStep: 5 }],
    },
    day: { stepMinutes: 30, stepCount: 6 },
    conditions: {
      buyPerKwh: [0.1, 0.2, 0.2, 0.3, 0.4, 0.3],
      sellPerKwh: new Array(6).fill(0.1),
      baseLoadKw: new Array(6).fill(1),
      availableKw: [{ values: [0, 12, 10, 2, 0, 0] }],
    },
    state: { energyKwh: [5], availableFromStep: [0, 0] },
  });
  const schedule = Schedule.create({
    operations: [operation(0, 0, 0, 1), operation(1, 0, 1, 2), operation(0, 1, 1, 3), operation(1, 1, 3, 5)],
    steps: [
      flows(11, 0, 0, 0, 5, 10),
      flows(8, 12, 0, -5, 7, 14),
      flows(-5, 10, 0, 0, 7, 4),
      flows(0, 0.8, 1, 3.2, 5, 4),
      flows(5, 0, 0, 0, 5, 4),
      flows(1, 0, 0, 0, 5, 0),
    ],
    cost: 4.91,
    lowerBound: 4.9,
  });
  return { ...problem, schedule };
}

/** The same day from step 2: both units are sawn, and the first has one step of drilling to go. */
function underWay() {
  const day = validDay();
  const [first, second, running] = day.schedule.operations.splice(0, 3);
  day.state.operations = [first, second, { ...running, endStep: undefined, remainingSteps: 1 }];
  Object.assign(day.state, { step: 2, energyKwh: [7] });
  Object.assign(day.schedule, { fromStep: 2, steps: day.schedule.steps.slice(2), cost: 3.31, lowerBound: undefined });
  return day;
}

function faultsAfter(change, day = validDay()) {
  change(day);
  return validateSchedule(day, day.schedule);
}

const set = (pick, values) => (day) => Object.assign(pick(day), values);
const setSchedule = (values) => set((day) => day.schedule, values);
const setOperation = (at, values) => set((day) => day.schedule.operations[at], values);
const setStep = (at, values) => set((day) => day.schedule.steps[at], values);
const setBattery = (values) => set((day) => day.site.batteries[0], values);
const setGrid = (values) => set((day) => day.site.grid, values);
const setState = (values) => set((day) => day.state, values);
const declare = (kind, subject, amount) => (day) =>
  day.schedule.shortfalls.push(Shortfall.create({ kind, subject, amount }));
const all =
  (...changes) =>
  (day) =>
    changes.map((change) => change(day));
const sellAtALoss = all(
  set((day) => day.conditions.sellPerKwh, { 2: -0.1 }),
  setSchedule({ cost: 5.41 }),
);
const uncurtailable = set((day) => day.site.renewables[0], { curtailable: false });

test("a day worked out on paper is valid, from its start and from its middle", () => {
  for (const day of [validDay(), underWay()]) expect(validateSchedule(day, day.schedule)).toEqual([]);
});

test.each([
  ["another first step", setSchedule({ fromStep: 1 }), "begins at step 1"],
  ["a missing step", (day) => day.schedule.steps.pop(), "has 5 steps"],
  ["a missing component", setStep(0, { generatorKw: [] }), "do not match"],
  ["a flow that is NaN", setStep(0, { gridKw: Number.NaN }), "not a finite number"],
  ["a cost that is NaN", setSchedule({ cost: Number.NaN }), "not a finite number"],
  ["a unit that was not ordered", setOperation(0, { unit: 2 }), "does not exist"],
  ["an unknown machine", setOperation(0, { machine: 2 }), "machine that does not exist"],
  ["a start between steps", setOperation(0, { startStep: 0.5 }), "whole steps"],
  ["the wrong machine", setOperation(0, { machine: 1 }), "does not allow"],
  ["a short operation", setOperation(3, { endStep: 4 }), "lasts 1 steps"],
  ["work after midnight", setOperation(3, { startStep: 5, endStep: 7 }), "ends after the day"],
  ["stages out of order", setOperation(2, { startStep: 0, endStep: 2 }), "before its previous stage"],
  ["a skipped stage", (day) => day.schedule.operations.shift(), "before its previous stage"],
  ["two operations at once", setOperation(3, { startStep: 2, endStep: 4 }), 'overlaps another operation on "drill"'],
  ["a repeated operation", setOperation(1, { unit: 0 }), "done twice"],
  ["a unit left half made", (day) => day.schedule.operations.pop(), "never finished"],
  ["a start on a broken machine", setState({ availableFromStep: [0, 2] }), '"drill" is broken'],
  ["a wrong machine load", setStep(0, { machineLoadKw: 9, gridKw: 10 }), "machine load is 9, but must be 10"],
  ["a wrong base load", setStep(0, { baseLoadKw: 0 }), "base load is 0, but must be 1"],
  ["power from nowhere", setStep(0, { gridKw: 10.999 }), "supply is 10.999"],
  ["more sun than there is", setStep(0, { renewableKw: [1], gridKw: 10 }), '"pv" is 1'],
  ["curtailing what cannot be", uncurtailable, '"pv" is 0.8, but must be 2'],
  ["a generator past its size", setStep(0, { generatorKw: [4], gridKw: 7 }), '"gas" is 4'],
  ["a generator run backwards", setStep(0, { generatorKw: [-1], gridKw: 12 }), '"gas" is -1'],
  ["a battery past its power", setBattery({ powerKw: 4 }), 'power of "ess" is -5'],
  ["charging without loss", setStep(1, { energyKwh: [7.5] }), "is 7.5, but must be 7"],
  ["a battery leaving its band upwards", setBattery({ maxKwh: 6 }), 'energy in "ess" is 7'],
  ["a battery leaving the band that it reached", setBattery({ minKwh: 6 }), 'step 3: the energy in "ess" is 5'],
  ["export at a negative price", sellAtALoss, "export at a negative price is 5"],
  ["a wrong cost", setSchedule({ cost: 4.909 }), "the flows cost 4.91"],
  ["no charge for a drained battery", setBattery({ endKwh: 6 }), "the flows cost 5.2225"],
  ["no credit for a fuller battery", setBattery({ endKwh: 4 }), "the flows cost 4.81"],
  ["a bound above the cost", setSchedule({ lowerBound: 4.92 }), "lower bound"],
  ["a shortfall that is none", declare(ShortfallKind.ORDER, "rush", 1), "but is missed by 0"],
  ["a shortfall of nothing", declare(ShortfallKind.IMPORT_LIMIT, "", 0), "is said to be missed by 0"],
  ["a shortfall of an unknown order", declare(ShortfallKind.ORDER, "other", 1), "no goal of this site"],
])("catches %s", (_name, change, fault) => {
  expect(faultsAfter(change).join("\n")).toContain(fault);
});

test.each([
  ["finished work planned again", (day) => day.schedule.operations.push(operation(0, 0, 2, 3)), "done twice"],
  ["a start in the past", setOperation(0, { startStep: 1, endStep: 3 }), "which is past"],
  ["a start on a machine still held", setOperation(0, { startStep: 2, endStep: 4 }), "overlaps"],
  ["a start before an interrupted operation ends", setState({ availableFromStep: [0, 3] }), "overlaps"],
  ["load on a broken machine", setState({ availableFromStep: [0, 3] }), "step 2: the stated machine load is 4"],
  ["a battery's measured energy ignored", setState({ energyKwh: [6] }), "is 7, but must be 6"],
])("during the day, catches %s", (_name, change, fault) => {
  expect(faultsAfter(change, underWay()).join("\n")).toContain(fault);
});

test("surplus that cannot be curtailed may be exported at a negative price, and no more than that", () => {
  const forced = all(
    sellAtALoss,
    uncurtailable,
    set((day) => day.conditions.availableKw[0].values, { 3: 0.8 }),
  );
  expect(faultsAfter(forced)).toEqual([]);
  expect(faultsAfter(all(forced, setStep(2, { generatorKw: [1], gridKw: -6 })))).toContain(
    "step 2: export at a negative price is 6, but must be 0 to 5",
  );
});

/** Starts below its band, which step 1 reaches. The target is then the band's floor, 7, where it stays. */
const lowStart = all(
  setBattery({ minKwh: 7, endKwh: 7 }),
  setStep(3, { gridKw: 3.2, batteryKw: [0] }),
  ...[3, 4, 5].map((step) => setStep(step, { energyKwh: [7] })),
  setSchedule({ cost: 5.23 }),
);

describe.each([
  [ShortfallKind.ORDER, "rush", 1, set((day) => day.site.orders[0], { dueStep: 4 })],
  [ShortfallKind.ORDER, "rush", 3, set((day) => day.site.orders[0], { quantity: 5 })],
  [ShortfallKind.END_CHARGE, "ess", 1, all(setBattery({ endKwh: 6 }), setSchedule({ cost: 5.2225 }))],
  [ShortfallKind.END_CHARGE, "ess", -1, all(setBattery({ endKwh: 4 }), setSchedule({ cost: 4.81, lowerBound: 4 }))],
  [ShortfallKind.BATTERY_BAND, "ess", 1, lowStart],
  [ShortfallKind.IMPORT_LIMIT, "", 2, setGrid({ importLimitKw: 9 })],
  [ShortfallKind.EXPORT_LIMIT, "", 5, setGrid({ exportLimitKw: 0 })],
])("%s of '%s' by %d", (kind, subject, amount, miss) => {
  const declared = declare(kind, subject, amount);

  test("is valid when declared", () => expect(faultsAfter(all(miss, declared))).toEqual([]));

  test("is caught when hidden, misstated or declared twice", () => {
    expect(faultsAfter(miss)).toEqual([expect.stringContaining(`missed by ${amount}, and no shortfall`)]);
    expect(faultsAfter(all(miss, declare(kind, subject, 2 * amount)))).toEqual([expect.stringContaining("is said")]);
    expect(faultsAfter(all(miss, declared, declared))).toEqual([expect.stringContaining("repeated")]);
  });
});

test("no single flow can be changed by a watt or more unseen", () => {
  const field = fc.constantFrom(...Object.keys(validDay().schedule.steps[0]));
  const watts = fc.integer({ min: -5000, max: 5000 }).filter((value) => value !== 0);
  const property = fc.property(fc.nat(5), field, watts, (step, name, change) => {
    const faults = faultsAfter(({ schedule: { steps } }) => {
      if (Array.isArray(steps[step][name])) steps[step][name][0] += change / 1000;
      else steps[step][name] += change / 1000;
    });
    return faults.some((fault) => fault.startsWith(`step ${step}:`));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
