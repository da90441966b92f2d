import type { Operation, OperationKey, OrderChange, Site, StartedOperation } from "@sunshift/contracts";

/** The shop floor at the beginning of a step. It is never changed: each function gives a new one. */
export interface Floor {
  /** Per machine: the operation that holds it. */
  readonly running: readonly (StartedOperation | undefined)[];
  /** Per machine, in the order that they ended. Split up so that adding one copies little. */
  readonly finished: readonly (readonly StartedOperation[])[];
  /** Per order and unit. A unit that has finished no stage may have no entry. */
  readonly stagesFinished: readonly (readonly (number | undefined)[])[];
}

export function emptyFloor(site: Site): Floor {
  return {
    running: site.machines.map(() => undefined),
    finished: site.machines.map(() => []),
    stagesFinished: site.orders.map(() => []),
  };
}

export function sameOperation(one: OperationKey, other: OperationKey): boolean {
  return one.order === other.order && one.unit === other.unit && one.stage === other.stage;
}

export function durationSteps(site: Site, { order, stage, machine }: Operation): number {
  const { alternatives } = site.products[site.orders[order].product].route[stage];
  const alternative = alternatives.find((candidate) => candidate.machine === machine);
  if (!alternative) throw new Error(`stage ${stage + 1} of order ${site.orders[order].id} is on the wrong machine`);
  return alternative.durationSteps;
}

function stagesFinished(floor: Floor, { order, unit }: OperationKey): number {
  return floor.stagesFinished[order][unit] ?? 0;
}

export function hasBegun(floor: Floor, key: OperationKey): boolean {
  return stagesFinished(floor, key) > key.stage || floor.running.some((held) => held && sameOperation(held, key));
}

/** Whether the machine is free and working, and the unit has finished the stage before. */
export function isReady(floor: Floor, down: readonly number[], operation: Operation): boolean {
  return (
    floor.running[operation.machine] === undefined &&
    !down.includes(operation.machine) &&
    stagesFinished(floor, operation) === operation.stage &&
    !hasBegun(floor, operation)
  );
}

/** Spelt out, because a spread that adds a field is many times slower and this runs for every machine at every step. */
function progressed(
  operation: Operation | StartedOperation,
  remainingSteps: number,
  endStep?: number,
): StartedOperation {
  const { order, unit, stage, machine, startStep } = operation;
  return { order, unit, stage, machine, startStep, endStep, remainingSteps };
}

/** The floor with `operations` on their machines, whether or not the rules would have let them begin. */
export function begin(site: Site, floor: Floor, operations: readonly Operation[]): Floor {
  if (operations.length === 0) return floor;
  const running = [...floor.running];
  for (const operation of operations)
    running[operation.machine] = progressed(operation, durationSteps(site, operation));
  return { ...floor, running };
}

/** The one rule for what begins in a step: each of `next` that is ready and whose start has come. */
export function beginDue(site: Site, floor: Floor, step: number, down: readonly number[], next: readonly Operation[]) {
  const started: Operation[] = [];
  let busy = floor;
  for (const operation of next) {
    if (operation.startStep > step || !isReady(busy, down, operation)) continue;
    const begun = { ...operation, startStep: step, endStep: 0 };
    started.push(begun);
    busy = begin(site, busy, [begun]);
  }
  return { floor: busy, started };
}

/** The machines that work in this step. A broken one does not, and draws nothing. */
export function workingMachines(floor: Floor, down: readonly number[]): number[] {
  return floor.running
    .map((_, machine) => machine)
    .filter((machine) => floor.running[machine] && !down.includes(machine));
}

export function machineLoadKw(site: Site, floor: Floor, down: readonly number[]): number {
  return workingMachines(floor, down).reduce((sum, machine) => sum + site.machines[machine].runKw, 0);
}

/**
 * The floor after `step`, with which the operations in `ended` ended.
 * One that overruns is taken to need one more step, until it is seen to end.
 */
export function afterWork(floor: Floor, step: number, down: readonly number[], ended: readonly OperationKey[]): Floor {
  const finished = [...floor.finished];
  const stages = [...floor.stagesFinished];
  const running = floor.running.map((held, machine) => {
    if (!held) return undefined;
    if (!ended.some((key) => sameOperation(key, held))) {
      return down.includes(machine) ? held : progressed(held, Math.max(1, held.remainingSteps - 1));
    }
    finished[machine] = finished[machine].concat([progressed(held, 0, step + 1)]);
    const units = stages[held.order].slice();
    units[held.unit] = held.stage + 1;
    stages[held.order] = units;
    return undefined;
  });
  return { running, finished, stagesFinished: stages };
}

/** One whole step of a floor that is told `next` and on which every operation takes its stated time. */
export function advanceFloor(
  site: Site,
  floor: Floor,
  step: number,
  down: readonly number[],
  next: readonly Operation[],
) {
  const { floor: busy, started } = beginDue(site, floor, step, down, next);
  const working = workingMachines(busy, down);
  const ended = working.flatMap((machine) => {
    const held = busy.running[machine];
    return held?.remainingSteps === 1 ? [held] : [];
  });
  return {
    floor: afterWork(busy, step, down, ended),
    started,
    ended,
    working,
    loadKw: machineLoadKw(site, busy, down),
  };
}

/** Every operation begun today, by machine and then start. */
export function begunOperations(floor: Floor): StartedOperation[] {
  return floor.finished.flatMap((finished, machine) => finished.concat(floor.running[machine] ?? []));
}

/** The least quantity to which an order can be cut: it keeps every unit up to the last that has begun. */
export function unitsBegun(floor: Floor, order: number): number {
  const running = floor.running.map((held) => (held?.order === order ? held.unit + 1 : 0));
  return Math.max(floor.stagesFinished[order].length, ...running);
}

/** The site with one order's terms changed. */
export function withOrderChange(site: Site, at: number, { quantity, dueStep }: OrderChange): Site {
  const order = site.orders[at];
  const changed = { ...order, quantity: quantity ?? order.quantity, dueStep: dueStep ?? order.dueStep };
  return { ...site, orders: site.orders.with(at, changed) };
}
