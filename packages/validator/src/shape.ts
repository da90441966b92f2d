import type { Subject } from "./subject.ts";

/** Lists of the right length, indexes that exist, and no NaN, which would pass every later comparison. */
export function* shapeFaults(subject: Subject): Generator<string> {
  const { day, state, schedule } = subject;
  if (schedule.fromStep !== state.step) {
    yield `the schedule begins at step ${schedule.fromStep}, but the plant is at step ${state.step}`;
  }
  if (schedule.steps.length !== day.stepCount - state.step) {
    yield `the schedule has ${schedule.steps.length} steps, but ${day.stepCount - state.step} are left in the day`;
  }
  const figures = [
    schedule.cost,
    schedule.lowerBound ?? 0,
    ...schedule.shortfalls.map(({ amount }) => amount),
    ...schedule.storedValuePerKwh.flatMap(({ values }) => values),
  ];
  if (!figures.every(Number.isFinite))
    yield "the cost, the bound, a shortfall or a stored value is not a finite number";
  yield* flowShapeFaults(subject);
  yield* operationShapeFaults(subject);
}

function* flowShapeFaults({ site, state, schedule }: Subject): Generator<string> {
  for (const [offset, flows] of schedule.steps.entries()) {
    const { gridKw, baseLoadKw, machineLoadKw, renewableKw, generatorKw, batteryKw, energyKwh } = flows;
    if (
      renewableKw.length !== site.renewables.length ||
      generatorKw.length !== site.generators.length ||
      batteryKw.length !== site.batteries.length ||
      energyKwh.length !== site.batteries.length
    ) {
      yield `step ${state.step + offset}: the flows do not match the site's components`;
    }
    const values = [gridKw, baseLoadKw, machineLoadKw, ...renewableKw, ...generatorKw, ...batteryKw, ...energyKwh];
    if (!values.every(Number.isFinite)) yield `step ${state.step + offset}: a flow is not a finite number`;
  }
}

function* operationShapeFaults({ site, schedule }: Subject): Generator<string> {
  const below = (index: number, count: number) => Number.isInteger(index) && index >= 0 && index < count;
  for (const [at, { order, unit, stage, machine, startStep, endStep }] of schedule.operations.entries()) {
    const ordered =
      below(order, site.orders.length) &&
      below(unit, site.orders[order].quantity) &&
      below(stage, site.products[site.orders[order].product].route.length);
    if (!ordered) yield `operation ${at + 1} is for an order, unit or stage that does not exist`;
    if (!below(machine, site.machines.length)) yield `operation ${at + 1} is on a machine that does not exist`;
    if (!Number.isInteger(startStep) || !Number.isInteger(endStep)) yield `operation ${at + 1} is not on whole steps`;
  }
}
