import { Dispatch, type Flows, type Schedule } from "@sunshift/contracts";
import type { RunView } from "@sunshift/run";

/** The rest of the day, for equipment that may be moved at every step. Series are per step of the day. */
export interface Prospect {
  view: RunView;
  scheduled(step: number): Flows;
  /** What is left to cover once all that follows the schedule, `full` batteries included, has done so. */
  demandKw: Float64Array;
  curtailableKw: Float64Array;
  /** The surplus that must go somewhere, even at a negative price. */
  forcedKw: Float64Array;
}

export function prospectOf(view: RunView, schedule: Schedule, fromStep: number, loadKw: Float64Array): Prospect {
  const { site, day, forecast } = view;
  const prospect: Prospect = {
    view,
    scheduled: (step) => schedule.steps[step - schedule.fromStep],
    demandKw: new Float64Array(day.stepCount),
    curtailableKw: new Float64Array(day.stepCount),
    forcedKw: new Float64Array(day.stepCount),
  };
  for (let step = fromStep; step < day.stepCount; step++) {
    const { batteryKw, generatorKw } = prospect.scheduled(step);
    let demandKw = forecast.baseLoadKw[step] + loadKw[step];
    for (let at = 0; at < site.renewables.length; at++) {
      const availableKw = forecast.availableKw[at].values[step];
      if (site.renewables[at].curtailable) prospect.curtailableKw[step] += availableKw;
      else demandKw -= availableKw;
    }
    prospect.forcedKw[step] = Math.max(0, -demandKw);
    for (let at = 0; at < generatorKw.length; at++) {
      if (site.generators[at].dispatch !== Dispatch.FULL) demandKw -= generatorKw[at];
    }
    for (const kw of batteryKw) demandKw -= kw;
    prospect.demandKw[step] = demandKw;
  }
  return prospect;
}
