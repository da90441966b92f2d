import type { Operation, Site } from "@sunshift/contracts";
import type { Subject } from "./subject.ts";

/** An operation of the day, begun or scheduled. It draws power from `workStep`, which a repair can put off. */
export interface Work extends Operation {
  workStep: number;
}

export function timeline({ state, schedule }: Subject): Work[] {
  const begun = state.operations.map(({ remainingSteps, endStep, ...operation }) => {
    if (endStep !== undefined) return { ...operation, workStep: endStep, endStep };
    const workStep = Math.max(state.step, state.availableFromStep[operation.machine] ?? 0);
    return { ...operation, workStep, endStep: workStep + remainingSteps };
  });
  return [...begun, ...schedule.operations.map((operation) => ({ ...operation, workStep: operation.startStep }))];
}

/** Indexed by the day's step. */
export function machineLoadKw({ site, day }: Subject, work: readonly Work[]): number[] {
  const loadKw = new Array<number>(day.stepCount).fill(0);
  for (const { machine, workStep, endStep } of work) {
    for (let step = Math.max(0, workStep); step < Math.min(endStep, day.stepCount); step++) {
      loadKw[step] += site.machines[machine].runKw;
    }
  }
  return loadKw;
}

export function routeOf(site: Site, order: number) {
  return site.products[site.orders[order].product].route;
}

export function* productionFaults(subject: Subject, work: readonly Work[]): Generator<string> {
  for (const operation of subject.schedule.operations) yield* placementFaults(subject, operation);
  yield* routeFaults(subject, work);
  yield* overlapFaults(subject, work);
}

function nameOf(site: Site, { order, unit, stage }: Operation): string {
  return `order "${site.orders[order].id}" unit ${unit + 1} stage ${stage + 1}`;
}

function* placementFaults({ site, day, state }: Subject, operation: Operation): Generator<string> {
  const { order, stage, machine, startStep, endStep } = operation;
  const [name, machineId] = [nameOf(site, operation), site.machines[machine].id];
  const allowed = routeOf(site, order)[stage].alternatives.find((alternative) => alternative.machine === machine);
  if (allowed === undefined) yield `${name} is on "${machineId}", which its route does not allow`;
  else if (endStep - startStep !== allowed.durationSteps) {
    yield `${name} lasts ${endStep - startStep} steps, but its route says ${allowed.durationSteps}`;
  }
  if (startStep < state.step) yield `${name} starts at step ${startStep}, which is past`;
  else if (startStep < state.availableFromStep[machine]) yield `${name} starts while "${machineId}" is broken`;
  if (endStep > day.stepCount) yield `${name} ends after the day does`;
}

function* routeFaults({ site, schedule }: Subject, work: readonly Work[]): Generator<string> {
  const endSteps = new Map<string, number>();
  for (const operation of work) {
    const key = [operation.order, operation.unit, operation.stage].join();
    if (endSteps.has(key)) yield `${nameOf(site, operation)} is done twice`;
    else endSteps.set(key, operation.endStep);
  }
  for (const operation of schedule.operations) {
    const { order, unit, stage, startStep } = operation;
    if (stage > 0 && (endSteps.get([order, unit, stage - 1].join()) ?? Number.POSITIVE_INFINITY) > startStep) {
      yield `${nameOf(site, operation)} starts before its previous stage has ended`;
    }
    if (stage + 1 < routeOf(site, order).length && !endSteps.has([order, unit, stage + 1].join())) {
      yield `${nameOf(site, operation)} is work on a unit that is never finished`;
    }
  }
}

function* overlapFaults({ site }: Subject, work: readonly Work[]): Generator<string> {
  const freeFromStep = new Map<number, number>();
  for (const operation of work.toSorted((one, other) => one.startStep - other.startStep)) {
    const freeStep = freeFromStep.get(operation.machine) ?? operation.startStep;
    if (operation.startStep < freeStep) {
      yield `${nameOf(site, operation)} overlaps another operation on "${site.machines[operation.machine].id}"`;
    }
    freeFromStep.set(operation.machine, Math.max(freeStep, operation.endStep));
  }
}
