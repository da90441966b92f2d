import { Dispatch, type Operation, present, type SetpointsIssued, type StepMeasured } from "@sunshift/contracts";
import {
  balance,
  begin,
  curtailableKw,
  durationSteps,
  isReady,
  machineLoadKw,
  stepCost,
  stepHours,
} from "@sunshift/physics";
import type { CurrentSchedule, RunView } from "@sunshift/run";
import { fitsImportLimit, lawfulBoard, powerSetpoints, type Situation } from "./board.ts";
import { type Board, costPerHour, NEGLIGIBLE_COST, SOLVER_TOLERANCE } from "./levers.ts";
import { matchCost } from "./match-cost.ts";
import { storageCovers, storageNeedKw } from "./outlook.ts";
import { canCatchUp, type LatestStarts } from "./slack.ts";

/** Enough to try every choice for seven `full` machines that are ready at once. */
const MAX_OPTIONS = 64;

/** The step to be decided. */
interface Moment {
  view: RunView;
  measured: StepMeasured;
  scheduledCost: number;
  /** Whether an operation can begin a step later without putting a due time at risk. */
  canWait(operation: Operation): boolean;
  /** The step as it would be if these operations began. */
  situation(starts: readonly Operation[]): Situation;
}

/** A choice of operations to begin, with the best use of the equipment beside it. */
interface Option {
  starts: Operation[];
  board: Board;
  /** From the scheduled cost, in multiples of what is negligible, so that near ties are ties. */
  distance: number;
  /** How many machines depart from the schedule. */
  changes: number;
}

function momentOf(view: RunView, current: CurrentSchedule, measured: StepMeasured, latest: LatestStarts): Moment {
  const { site, day, forecast } = view;
  const { step } = measured;
  const assumed = present(current.request.conditions, "the request's conditions");
  const scheduled = current.schedule.steps[step - current.schedule.fromStep];
  const unusedKw = assumed.availableKw.map(({ values }, at) => Math.max(0, values[step] - scheduled.renewableKw[at]));
  return {
    view,
    measured,
    scheduledCost: stepCost(site, day, assumed, step, scheduled),
    canWait: (operation) => step < (latest.get(operation) ?? step),
    situation: (starts) => ({
      site,
      day,
      facts: { ...measured, machineLoadKw: machineLoadKw(site, begin(site, view.floor, starts), measured.down) },
      buyPerKwh: forecast.buyPerKwh[step],
      sellPerKwh: forecast.sellPerKwh[step],
      scheduled,
      scheduledCurtailmentKw: curtailableKw(site, unusedKw),
    }),
  };
}

/** Whether `operation` can join `starts` and, as it cannot be interrupted, run to its end within the import limit. */
function hasPowerFor(moment: Moment, starts: Operation[], operation: Operation): boolean {
  const { view, measured } = moment;
  const { site } = view;
  if (site.grid?.importLimitKw === undefined || site.machines[operation.machine].runKw === 0) return true;
  const all = [...starts, operation];
  const needKw = storageNeedKw(view, measured, begin(site, view.floor, all));
  const throughout = needKw.slice(0, durationSteps(site, operation));
  // `partial` equipment is the last resort: it is called on only for work that is due and can wait no longer.
  const urgent = operation.startStep <= measured.step && !moment.canWait(operation);
  return storageCovers(view, measured, throughout) && fitsImportLimit(moment.situation(all), urgent);
}

function optionOf({ view, measured, situation, scheduledCost }: Moment, starts: Operation[], changes: number): Option {
  const lawful = lawfulBoard(situation(starts));
  const laterNeedKw = storageNeedKw(view, measured, begin(view.site, view.floor, starts)).slice(1);
  // Energy that running work will need to stay within the import limit is not spent on matching a cost.
  if (laterNeedKw.some((kw) => kw > SOLVER_TOLERANCE)) {
    for (const lever of lawful.equipment) if (lever.kind === "battery") lever.highKw = lever.kw;
  }
  const targetPerHour = scheduledCost / stepHours(view.day);
  const board = matchCost(lawful, targetPerHour);
  const distance = Math.round(Math.abs(costPerHour(board) - targetPerHour) / (1000 * NEGLIGIBLE_COST));
  return { starts, board, distance, changes };
}

function bestOption(moment: Moment, ready: Operation[]): Option {
  const { step } = moment.measured;
  const due: Operation[] = [];
  for (const operation of ready.toSorted((one, other) => one.startStep - other.startStep)) {
    if (operation.startStep <= step && hasPowerFor(moment, due, operation)) due.push(operation);
  }
  const changed = (starts: Operation[], operation: Operation) => {
    if (!starts.includes(operation)) return hasPowerFor(moment, starts, operation) ? [...starts, operation] : undefined;
    return moment.canWait(operation) && canCatchUp(moment.view)
      ? starts.filter((other) => other !== operation)
      : undefined;
  };

  let options = [optionOf(moment, due, 0)];
  if (options[0].distance === 0) return options[0];
  for (const operation of ready) {
    if (moment.view.site.machines[operation.machine].dispatch !== Dispatch.FULL) continue;
    const others = options.flatMap((option) => {
      const starts = changed(option.starts, operation);
      return starts ? [optionOf(moment, starts, option.changes + 1)] : [];
    });
    options = [...options, ...others]
      .sort((one, other) => one.distance - other.distance || one.changes - other.changes)
      .slice(0, MAX_OPTIONS);
  }
  return options[0];
}

/** S2 for the measured step. */
export function adjust(
  view: RunView,
  current: CurrentSchedule,
  measured: StepMeasured,
  latest: LatestStarts,
): SetpointsIssued {
  const { site, day } = view;
  const { step } = measured;
  const moment = momentOf(view, current, measured, latest);
  const next = view.queues.flatMap((queue) => queue.slice(0, 1));
  const ready = next.filter((operation) => isReady(view.floor, measured.down, operation));
  const { starts, board } = bestOption(moment, ready);

  // Only an operation that is started early or held differs from the schedule.
  const nextOperations = next.map((operation) => {
    if (!ready.includes(operation)) return operation;
    const startStep = starts.includes(operation)
      ? Math.min(step, operation.startStep)
      : Math.max(step + 1, operation.startStep);
    return { ...operation, startStep, endStep: startStep + durationSteps(site, operation) };
  });
  const situation = moment.situation(starts);
  const setpoints = { ...powerSetpoints(situation, board), nextOperations };
  return {
    step,
    forecastVersion: view.forecastVersion,
    scheduleVersion: current.version,
    setpoints,
    scheduledCost: moment.scheduledCost,
    expectedCost: stepCost(site, day, view.forecast, step, balance(site, day, situation.facts, setpoints)),
  };
}
