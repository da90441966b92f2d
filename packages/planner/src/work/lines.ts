import type { Alternative } from "@sunshift/contracts";
import type { Horizon } from "../horizon.ts";

/** A unit with at least one operation still to begin. */
export interface OpenUnit {
  order: number;
  unit: number;
  nextStage: number;
  readyStep: number;
  dueStep: number;
}

/** One product's route, and the units that still have to pass along it. */
export interface Line {
  route: Alternative[];
  /** Furthest along first, then by due time. */
  units: OpenUnit[];
}

/** What the work already begun leaves for the planner. */
export interface Floor {
  lines: Line[];
  /** Per machine. */
  freeStep: number[];
  /** Per step: the load of the operations that are running. */
  committedKw: Float64Array;
  /** Per order: the units that need no more planning and are, or will be, on time. */
  securedUnits: number[];
}

export function floorOf({ site, state, fromStep, stepCount }: Horizon): Floor {
  const repairedStep = site.machines.map((_, at) => Math.max(0, (state.availableFromStep[at] ?? 0) - fromStep));
  const freeStep = [...repairedStep];
  const committedKw = new Float64Array(stepCount);
  const units = site.orders.map(({ quantity, dueStep }, order) =>
    Array.from({ length: quantity }, (_, unit) => ({
      order,
      unit,
      nextStage: 0,
      readyStep: 0,
      dueStep: dueStep - fromStep,
    })),
  );

  for (const { order, unit, stage, machine, endStep, remainingSteps } of state.operations) {
    const end = endStep === undefined ? repairedStep[machine] + remainingSteps : endStep - fromStep;
    if (endStep === undefined) {
      freeStep[machine] = end;
      for (let step = repairedStep[machine]; step < Math.min(end, stepCount); step++) {
        committedKw[step] += site.machines[machine].runKw;
      }
    }
    const open = units[order].at(unit);
    if (open && stage >= open.nextStage) Object.assign(open, { nextStage: stage + 1, readyStep: end });
  }

  const stageCount = (order: number) => site.products[site.orders[order].product].route.length;
  const lines = site.products.map(({ route }, product) => ({
    route: route.map((stage) => stage.alternatives[0]),
    units: units
      .flat()
      .filter(({ order, nextStage }) => site.orders[order].product === product && nextStage < route.length)
      .map((unit) => ({ ...unit, readyStep: Math.max(0, unit.readyStep) }))
      .sort((a, b) => b.nextStage - a.nextStage || a.readyStep - b.readyStep || a.dueStep - b.dueStep),
  }));
  const securedUnits = units.map(
    (ofOrder, order) =>
      ofOrder.filter((unit) => unit.nextStage === stageCount(order) && unit.readyStep <= unit.dueStep).length,
  );
  return { lines: lines.filter((line) => line.units.length > 0), freeStep, committedKw, securedUnits };
}
