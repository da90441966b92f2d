import { type Event, present, type RunStarted, type Setpoints } from "@sunshift/contracts";
import { LOG_FORMAT } from "@sunshift/log";
import { problemOf } from "@sunshift/optimiser";
import { batteryLimits, sameOperation, stepHours } from "@sunshift/physics";
import type { RunView } from "@sunshift/run";
import { stepTime } from "@sunshift/series";
import { validateSchedule } from "@sunshift/validator";

const TOLERANCE_KW = 1e-4;

function unless(holds: boolean, fault: string): string | undefined {
  return holds ? undefined : fault;
}

/** Whether `values` has one finite number for each of `things`. */
function fits(values: readonly number[], things: { length: number }): boolean {
  return values.length === things.length && values.every(Number.isFinite);
}

export function startFault({ format, site, day, policy, briefing }: RunStarted): string | undefined {
  if (!site || !day || !policy?.drift || !briefing) return "it lacks the site, the day, the policy or the briefing";
  const steps = { length: day.stepCount };
  return (
    unless(format >= 1 && format <= LOG_FORMAT, `there is no log format ${format}`) ??
    unless(day.stepMinutes > 0 && day.stepCount > 0, "its day has no steps") ??
    unless(stepTime(day, 0) !== stepTime(day, day.stepCount), "its day has no length") ??
    unless(fits(briefing.buyPerKwh, steps) && fits(briefing.sellPerKwh, steps), "its prices do not cover the day") ??
    unless(
      site.orders.every(({ product }) => product in site.products),
      "an order names no product",
    )
  );
}

/** Why a day cannot be rebuilt from this event, if it cannot. */
export function shapeFault({ site, day }: RunView, { body }: Event): string | undefined {
  if (body?.$case === "forecastIssued") {
    const sound = body.value.series.every(
      ({ fromStep, values }) =>
        fromStep >= 0 && fromStep + values.length <= day.stepCount && values.every(Number.isFinite),
    );
    return unless(sound, "its values are not numbers within the day");
  }
  if (body?.$case !== "stepMeasured") return undefined;
  const { step, availableKw, energyKwh, down, previous } = body.value;
  const metered =
    previous !== undefined &&
    Number.isFinite(previous.gridKw + previous.baseLoadKw + previous.machineLoadKw) &&
    fits(previous.renewableKw, site.renewables) &&
    fits(previous.generatorKw, site.generators) &&
    fits(previous.batteryKw, site.batteries) &&
    fits(previous.energyKwh, site.batteries);
  const sound =
    fits(availableKw, site.renewables) && fits(energyKwh, site.batteries) && down.every((at) => at in site.machines);
  return unless(sound && metered === step > 0, "its values do not match the site's equipment");
}

function setpointsFault({ site, day, measured, queues }: RunView, setpoints: Setpoints): string | undefined {
  const { energyKwh } = present(measured, "the measurement");
  const within = (kw: number, lowKw: number, highKw: number) =>
    kw >= lowKw - TOLERANCE_KW && kw <= highKw + TOLERANCE_KW;
  const possible =
    site.batteries.every((battery, at) => {
      const { chargeKw, dischargeKw } = batteryLimits(battery, energyKwh[at], stepHours(day));
      return within(setpoints.batteryKw[at], -chargeKw, dischargeKw);
    }) &&
    site.generators.every(({ maxKw }, at) => within(setpoints.generatorKw[at], 0, maxKw)) &&
    site.renewables.every((_, at) => within(setpoints.renewableLimitKw[at], 0, Infinity));
  const scheduled = setpoints.nextOperations.every((next) =>
    queues[next.machine].some((queued) => sameOperation(queued, next)),
  );
  return (
    unless(possible, "a setpoint is beyond its equipment's limits") ??
    unless(scheduled, "it starts an operation that is not scheduled")
  );
}

/** Why no version of any algorithm could have decided this, if none could. */
export function decisionFault(view: RunView, { body }: Event): string | undefined {
  switch (body?.$case) {
    case "setpointsIssued":
      return setpointsFault(view, present(body.value.setpoints, "the setpoints"));
    case "triggerEvaluated":
      return unless(!body.value.fired || body.value.value >= body.value.threshold, "it fired below its threshold");
    case "scheduleRequested": {
      const fromStep = (view.issued?.step ?? -1) + 1;
      return unless(body.value.state?.step === fromStep, `it does not plan from step ${fromStep}`);
    }
    case "schedulePublished": {
      const problem = problemOf(view.run, present(view.pending, "the request").request);
      const faults = validateSchedule(problem, present(body.value.schedule, "the schedule"));
      return unless(faults.length === 0, `its schedule is not valid (${faults[0]})`);
    }
    default:
      return undefined;
  }
}
