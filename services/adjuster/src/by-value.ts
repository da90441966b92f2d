import { Dispatch, type Operation } from "@sunshift/contracts";
import {
  bestBatteryKw,
  prospectOf,
  type StoredValues,
  Supply,
  storedValues,
  workOutlook,
  worth,
} from "@sunshift/outlook";
import { curtailableKw, durationSteps, energyAfterKwh, stepHours, total } from "@sunshift/physics";
import type { CurrentSchedule, RunView } from "@sunshift/run";
import { lawfulBoard, type Situation } from "./board.ts";
import { costPerHour } from "./levers.ts";
import { matchCost } from "./match-cost.ts";
import type { Moment } from "./moment.ts";

/** What stored energy is worth in the next few steps, as the day looked when it was worked out. */
export interface Valuation {
  scheduleVersion: number;
  untilStep: number;
  values: StoredValues;
  supply: Supply;
}

/** Working it out is most of S2's time, and the day seldom turns faster than this. */
const VALID_MINUTES = 20;

export function valuationOf(view: RunView, { schedule, version }: CurrentSchedule, step: number): Valuation {
  const supply = new Supply(view);
  const untilStep = step + Math.ceil(VALID_MINUTES / view.day.stepMinutes);
  const prospect = prospectOf(view, schedule, step, workOutlook(view, step).loadKw);
  return { scheduleVersion: version, untilStep, supply, values: storedValues(prospect, supply, step, untilStep) };
}

/** Least cost now, less the worth of the energy left for later. */
export function byStoredValue(moment: Moment, starts: readonly Operation[]) {
  const { view, measured, valuation } = moment;
  const hours = stepHours(view.day);
  const situation = moment.situation(starts);
  const batteryKw = valuation ? valuedBatteryKw(situation, valuation, measured.step) : situation.scheduled.batteryKw;
  const lawful = lawfulBoard({ ...situation, scheduled: { ...situation.scheduled, batteryKw } });
  for (const lever of lawful.equipment) if (lever.kind === "battery") lever.full = false;
  const board = matchCost(lawful, -Infinity);

  const heldWorth = view.site.batteries.map((battery, at) => {
    const curve = valuation?.values[at]?.[measured.step];
    return curve
      ? worth(curve, battery, energyAfterKwh(battery, measured.energyKwh[at], board.equipment[at].kw, hours))
      : 0;
  });
  const laterCost = total(starts.map((operation) => laterCostPerHour(moment, operation)));
  return { board, badness: costPerHour(board) - total(heldWorth) / hours + laterCost };
}

function valuedBatteryKw({ site, day, facts, scheduled }: Situation, { supply, values }: Valuation, step: number) {
  // A schedule that buys and sells by turns has thought further than one step can.
  if (!supply.isConvex(step)) return scheduled.batteryKw;
  const offeredKw = curtailableKw(site, facts.availableKw);
  const netKw = facts.baseLoadKw + facts.machineLoadKw - (total(facts.availableKw) - offeredKw);
  const generatedKw = total(scheduled.generatorKw.filter((_, at) => site.generators[at].dispatch !== Dispatch.FULL));
  supply.set(step, offeredKw, Math.max(0, -netKw));

  let demandKw = netKw - generatedKw - total(scheduled.batteryKw);
  return site.batteries.map((battery, at) => {
    const [curve, scheduledKw] = [values[at]?.[step], scheduled.batteryKw[at]];
    if (!curve) return scheduledKw;
    const choice = {
      battery,
      energyKwh: facts.energyKwh[at],
      hours: stepHours(day),
      idleKw: demandKw + scheduledKw,
      scheduledKw,
    };
    const { kw } = bestBatteryKw(choice, supply, curve);
    demandKw = choice.idleKw - kw;
    return kw;
  });
}

/** A machine leaves its schedule only to save this share of what its step costs at the day's largest price. */
const LEAST_GAIN_SHARE = 0.05;

/** What beginning `operation` now adds to the later steps, beside beginning it when it next could. */
function laterCostPerHour({ view, measured, current, valuation }: Moment, operation: Operation): number {
  const { powerValuePerKwh, fromStep } = current.schedule;
  const steps = durationSteps(view.site, operation);
  const summedValue = (from: number, to: number) => total(powerValuePerKwh.slice(from - fromStep, to - fromStep));
  const otherStart = Math.max(operation.startStep, measured.step + 1);
  const perKwh = summedValue(measured.step + 1, measured.step + steps) - summedValue(otherStart, otherStart + steps);
  const reluctance =
    LEAST_GAIN_SHARE * (valuation?.supply.priceScale ?? 0) * (operation.startStep > measured.step ? 1 : -1);
  return view.site.machines[operation.machine].runKw * (perKwh + reluctance);
}
