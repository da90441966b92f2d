import type { Problem, Schedule } from "@sunshift/contracts";
import { batteryLimits, clamp, settlementPrices } from "@sunshift/physics";
import { type Horizon, horizonOf } from "./horizon.ts";
import { allowedExportKw } from "./model/grid.ts";
import { type Controller, scheduleOf } from "./schedule.ts";
import { floorOf } from "./work/lines.ts";
import { paced } from "./work/paced.ts";
import { workloadOf } from "./work/workload.ts";

/**
 * A schedule that needs no solver: all work as early as possible, batteries storing surplus and covering deficit,
 * generators off unless the import limit needs them.
 */
export function earliestSchedule(problem: Problem): Schedule {
  const horizon = horizonOf(problem);
  const floor = floorOf(horizon);
  const workload = workloadOf(horizon, floor, []);
  const generatorKw = horizon.site.generators.reduce((sum, { maxKw }) => sum + maxKw, 0);
  const starts = paced(horizon, workload, 0) ?? paced(horizon, workload, generatorKw) ?? workload.earliest;
  return {
    ...scheduleOf(horizon, floor, workload, starts, selfConsumption(horizon)),
    storedValuePerKwh: horizon.site.batteries.map((battery) => ({
      values: Array(horizon.stepCount).fill(settlementPrices(battery, horizon.conditions.buyPerKwh).belowPerKwh),
    })),
  };
}

function selfConsumption(horizon: Horizon): Controller {
  return (step, loadKw, energyKwh) => {
    let deficitKw = horizon.fixedDemandKw[step] + loadKw - horizon.curtailableKw[step];
    const cover = (lowKw: number, highKw: number, importKw: number) => {
      const powerKw = clamp(deficitKw - importKw, lowKw, highKw);
      deficitKw -= powerKw;
      return powerKw;
    };
    const batteryKw = horizon.site.batteries.map((battery, at) => {
      const { chargeKw, dischargeKw } = batteryLimits(battery, energyKwh[at], horizon.hours);
      return cover(-chargeKw, dischargeKw, 0);
    });
    const generatorKw = horizon.site.generators.map(({ maxKw }) => cover(0, maxKw, horizon.importLimitKw));
    const unwantedKw = Math.max(0, -deficitKw - allowedExportKw(horizon, step, loadKw));
    return { batteryKw, generatorKw, curtailableKw: horizon.curtailableKw[step] - unwantedKw };
  };
}
