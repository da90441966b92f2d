import type { Operation } from "@sunshift/contracts";
import { durationSteps } from "@sunshift/physics";
import { availableFromStep, type RunView } from "@sunshift/run";

/** The current schedule's work as it will run if nothing more goes wrong, with late work pushed back. */
export interface WorkOutlook {
  /** Per step of the day; 0 before the measured one. */
  loadKw: Float64Array;
  /** Per order: when its last scheduled unit will end, or 0 if none is still to begin. */
  endStep: number[];
  /** Per order: how many of its units will end late that the schedule had on time. */
  lateUnits: number[];
  /** The operation that is furthest past both its safe and its scheduled start, if any is. */
  worst?: { operation: Operation; overrunSteps: number };
}

export function workOutlook(view: RunView, step: number): WorkOutlook {
  const { site, day, floor, queues } = view;
  const outlook: WorkOutlook = {
    loadKw: new Float64Array(day.stepCount),
    endStep: site.orders.map(() => 0),
    lateUnits: site.orders.map(() => 0),
  };
  const freeStep = availableFromStep(view, step).map((from, machine) =>
    view.measured?.down.includes(machine) ? Math.max(from, step + 1) : from,
  );
  const readyStep = site.orders.map(({ quantity }) => new Int32Array(quantity));

  function run(order: number, unit: number, machine: number, startStep: number, steps: number): number {
    const endStep = startStep + steps;
    const { runKw } = site.machines[machine];
    for (let at = startStep; at < endStep && at < day.stepCount; at++) outlook.loadKw[at] += runKw;
    freeStep[machine] = endStep;
    readyStep[order][unit] = endStep;
    return endStep;
  }

  for (const held of floor.running) {
    if (held) run(held.order, held.unit, held.machine, freeStep[held.machine], held.remainingSteps);
  }
  // In the order of their scheduled starts, each operation comes after both of its predecessors.
  const heads = queues.map(() => 0);
  for (;;) {
    let operation: Operation | undefined;
    for (let machine = 0; machine < queues.length; machine++) {
      const head = queues[machine][heads[machine]];
      if (head && (!operation || head.startStep < operation.startStep)) operation = head;
    }
    if (!operation) return outlook;
    const { order, unit, stage, machine, safeStartStep = Infinity } = operation;
    heads[machine]++;
    const startStep = Math.max(operation.startStep, freeStep[machine], readyStep[order][unit]);
    const endStep = run(order, unit, machine, startStep, durationSteps(site, operation));

    const overrunSteps = startStep - Math.max(safeStartStep, operation.startStep);
    if (overrunSteps > (outlook.worst?.overrunSteps ?? 0)) outlook.worst = { operation, overrunSteps };
    const { product, dueStep } = site.orders[order];
    if (stage < site.products[product].route.length - 1) continue;
    outlook.endStep[order] = Math.max(outlook.endStep[order], endStep);
    if (endStep > dueStep && operation.endStep <= dueStep) outlook.lateUnits[order]++;
  }
}
