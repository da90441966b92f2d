import { type Day, Dispatch, type Flows, type Setpoints, type Site } from "@sunshift/contracts";
import { batteryLimits, clamp, curtail, curtailableKw, type StepFacts, stepHours, total } from "@sunshift/physics";
import { type Board, type Lever, NEGLIGIBLE_KW, relieveExport, relieveImport, SOLVER_TOLERANCE } from "./levers.ts";

/** One step, as measured and as scheduled. */
export interface Situation {
  site: Site;
  day: Day;
  facts: StepFacts;
  buyPerKwh: number;
  sellPerKwh: number;
  scheduled: Flows;
  /** How much of the forecast renewable power the schedule chose not to use. */
  scheduledCurtailmentKw: number;
}

/** Every lever as near to the schedule as the equipment allows, with the grid taking the balance. */
function scheduledBoard(situation: Situation): Board {
  const { site, day, facts, scheduled } = situation;
  const batteries = site.batteries.map((battery, at): Lever => {
    const { chargeKw, dischargeKw } = batteryLimits(battery, facts.energyKwh[at], stepHours(day));
    return {
      kind: "battery",
      full: battery.dispatch === Dispatch.FULL,
      kw: clamp(scheduled.batteryKw[at], -chargeKw, dischargeKw),
      lowKw: -chargeKw,
      highKw: dischargeKw,
      abovePerKwh: battery.wearCostPerKwh,
      belowPerKwh: -battery.wearCostPerKwh,
    };
  });
  const source = (kind: Lever["kind"], full: boolean, kw: number, highKw: number, perKwh: number): Lever => {
    return { kind, full, kw: clamp(kw, 0, highKw), lowKw: 0, highKw, abovePerKwh: perKwh, belowPerKwh: perKwh };
  };
  const generators = site.generators.map(({ dispatch, maxKw, costPerKwh }, at) =>
    source("generator", dispatch === Dispatch.FULL, scheduled.generatorKw[at], maxKw, costPerKwh),
  );
  const equipment = [...batteries, ...generators];
  const offeredKw = curtailableKw(site, facts.availableKw);
  const renewables = source("renewables", true, offeredKw - situation.scheduledCurtailmentKw, offeredKw, 0);
  const suppliedKw = total(facts.availableKw) - offeredKw + renewables.kw + total(equipment.map(({ kw }) => kw));
  const grid: Lever = {
    kind: "grid",
    full: true,
    kw: facts.baseLoadKw + facts.machineLoadKw - suppliedKw,
    lowKw: -(site.grid?.exportLimitKw ?? Infinity),
    highKw: site.grid?.importLimitKw ?? Infinity,
    abovePerKwh: situation.buyPerKwh,
    belowPerKwh: situation.sellPerKwh,
  };
  return { grid, renewables, equipment };
}

/** At a negative price nothing is sold, but for what renewables that cannot be curtailed force out on their own. */
function forbidPaidExport({ grid, renewables, equipment }: Board): void {
  const sources = [renewables, ...equipment];
  if (grid.kw + total(sources.map(({ kw }) => Math.max(0, kw))) >= -NEGLIGIBLE_KW) {
    grid.lowKw = 0;
    return;
  }
  // Buying to charge a battery would be a waste while free power is turned away.
  if (renewables.highKw > 0 && grid.abovePerKwh >= 0) grid.highKw = 0;
  for (const lever of sources) {
    grid.kw += Math.max(0, lever.kw);
    lever.kw = Math.min(0, lever.kw);
    lever.highKw = 0;
  }
}

/** Whether the import limit can be held by the `full` equipment, or else by all of it. */
export function fitsImportLimit(situation: Situation, withPartial: boolean): boolean {
  const { grid, renewables, equipment } = scheduledBoard(situation);
  relieveImport(grid, grid.highKw, [renewables, ...equipment.filter(({ full }) => full || withPartial)]);
  return grid.kw <= grid.highKw + SOLVER_TOLERANCE;
}

/** The schedule's setpoints, moved no more than the grid's limits demand. Cost matching starts from here. */
export function lawfulBoard(situation: Situation): Board {
  const board = scheduledBoard(situation);
  const { grid, renewables, equipment } = board;
  const full = equipment.filter((lever) => lever.full);
  const partial = equipment.filter((lever) => !lever.full);
  if (situation.sellPerKwh < 0) forbidPaidExport(board);

  // Curtailment that the schedule planned is kept only while there is no use for the power.
  relieveImport(grid, situation.buyPerKwh < 0 ? grid.highKw : grid.lowKw, [renewables]);
  for (const levers of [full, partial]) relieveImport(grid, grid.highKw, levers);
  for (const levers of [full, [renewables], partial]) relieveExport(grid, grid.lowKw, levers);

  // A limit that nothing could hold is passed by no more than it must be.
  grid.lowKw = Math.min(grid.lowKw, grid.kw);
  grid.highKw = Math.max(grid.highKw, grid.kw);
  return board;
}

export function powerSetpoints({ site, facts }: Situation, board: Board): Omit<Setpoints, "nextOperations"> {
  const powers = (kind: Lever["kind"]) =>
    board.equipment.filter((lever) => lever.kind === kind).map(({ kw }) => (Math.abs(kw) < NEGLIGIBLE_KW ? 0 : kw));
  const curtailedKw = curtailableKw(site, facts.availableKw) - board.renewables.kw;
  return {
    batteryKw: powers("battery"),
    generatorKw: powers("generator"),
    renewableLimitKw:
      curtailedKw > NEGLIGIBLE_KW
        ? curtail(site, facts.availableKw, curtailedKw)
        : site.renewables.map(({ ratedKw }, at) => Math.max(ratedKw, facts.availableKw[at])),
  };
}
