import { endTargetKwh, settlement, stepHours, total } from "@sunshift/physics";
import type { WholeProblem } from "../cases.ts";
import type { MipModel, Term } from "./model.ts";

/** Supply, storage and the bill, which both formulations share. `loadKw` is the machines' load in each step. */
export function addEnergy(model: MipModel, problem: WholeProblem, loadKw: readonly Term[][]): void {
  const { site, day, conditions } = problem;
  const storage = site.batteries.map((_, at) => addBattery(model, problem, at));
  for (const [step, load] of loadKw.entries()) {
    const renewables = site.renewables.map(({ curtailable }, at): Term => {
      const availableKw = conditions.availableKw[at].values[step];
      return [model.real(curtailable ? 0 : availableKw, availableKw), 1];
    });
    const generators = site.generators.map(
      ({ maxKw, costPerKwh }): Term => [model.real(0, maxKw, stepHours(day) * costPerKwh), 1],
    );
    const supply = [
      ...addGrid(model, problem, step),
      ...renewables,
      ...generators,
      ...storage.flatMap((by) => by[step]),
    ];
    const demand = load.map(([column, kw]): Term => [column, -kw]);
    model.row(conditions.baseLoadKw[step], conditions.baseLoadKw[step], ...supply, ...demand);
  }
}

function addGrid(model: MipModel, { site, day, conditions }: WholeProblem, step: number): Term[] {
  const [buyPerKwh, sellPerKwh] = [conditions.buyPerKwh[step], conditions.sellPerKwh[step]];
  const anyFlowKw = total([
    Math.abs(conditions.baseLoadKw[step]),
    ...conditions.availableKw.map(({ values }) => values[step]),
    ...site.machines.map(({ runKw }) => runKw),
    ...site.generators.map(({ maxKw }) => maxKw),
    ...site.batteries.map(({ powerKw }) => powerKw),
  ]);
  const mayExport = sellPerKwh >= 0 || site.renewables.some(({ curtailable }) => !curtailable);
  const bought = model.real(0, site.grid?.importLimitKw ?? Infinity, stepHours(day) * buyPerKwh);
  const sold = model.real(0, mayExport ? (site.grid?.exportLimitKw ?? Infinity) : 0, -stepHours(day) * sellPerKwh);
  if (sellPerKwh > buyPerKwh) addEitherOr(model, bought, sold, anyFlowKw);
  return [
    [bought, 1],
    [sold, -1],
  ];
}

/** Gives the battery's supply in each step. */
function addBattery(model: MipModel, { site, day, conditions }: WholeProblem, at: number): Term[][] {
  const battery = site.batteries[at];
  const { powerKw, efficiency, startKwh, minKwh, maxKwh } = battery;
  const [hours, targetKwh] = [stepHours(day), endTargetKwh(battery)];
  model.offset += battery.fixedCostPerDay + settlement(battery, conditions.buyPerKwh, targetKwh);
  let before = model.real(startKwh, startKwh);
  return conditions.buyPerKwh.map((buyPerKwh, step) => {
    const [charge, discharge] = [0, 1].map(() => model.real(0, powerKw, hours * battery.wearCostPerKwh));
    const after =
      step === day.stepCount - 1
        ? model.real(targetKwh, targetKwh)
        : model.real(Math.min(minKwh, startKwh), Math.max(maxKwh, startKwh));
    model.row(0, 0, [after, 1], [before, -1], [charge, -hours * efficiency], [discharge, hours / efficiency]);
    if (buyPerKwh < 0) addEitherOr(model, charge, discharge, powerKw);
    before = after;
    return [
      [discharge, 1],
      [charge, -1],
    ];
  });
}

/** A binary costs the solver time, so it is added only in steps where doing both would pay. */
function addEitherOr(model: MipModel, one: number, other: number, mostKw: number): void {
  const choice = model.whole(0, 1);
  model.row(-Infinity, 0, [one, 1], [choice, -mostKw]);
  model.row(-Infinity, mostKw, [other, 1], [choice, mostKw]);
}
