import { type Conditions, type DriftSettings, present, RenewableKind } from "@sunshift/contracts";
import { stepHours, total } from "@sunshift/physics";
import type { CurrentSchedule, RunView } from "@sunshift/run";

/** How far the day has moved from what the current schedule assumed. */
export interface Drift {
  /** In the renewables' forecast for the rest of the day. Positive is more. */
  forecastChangeKwh: number;
  /** Per machine. */
  downMinutes: number[];
}

function renewablesKwh({ day }: RunView, { availableKw }: Conditions, fromStep: number): number {
  let sumKw = 0;
  for (const { values } of availableKw) for (let step = fromStep; step < day.stepCount; step++) sumKw += values[step];
  return sumKw * stepHours(day);
}

/** The rest of the day begins after `step`, where a new schedule would. */
export function driftSince(view: RunView, current: CurrentSchedule, step: number): Drift {
  const assumed = present(current.request.conditions, "the request's conditions");
  return {
    forecastChangeKwh: renewablesKwh(view, view.forecast, step + 1) - renewablesKwh(view, assumed, step + 1),
    downMinutes: view.downSteps.map((steps, machine) => (steps - current.downSteps[machine]) * view.day.stepMinutes),
  };
}

function terms(settings: DriftSettings, drift: Drift) {
  return {
    forecast: settings.forecastWeightPerKwh * Math.abs(drift.forecastChangeKwh),
    downtime: settings.downtimeWeightPerMinute * total(drift.downMinutes),
  };
}

/** The paper's J. */
export function driftValue(settings: DriftSettings, drift: Drift): number {
  const { forecast, downtime } = terms(settings, drift);
  return forecast + downtime;
}

const MACHINES_NAMED = 3;

function downtimeWords({ site }: RunView, downMinutes: number[]): string {
  const stops = site.machines
    .map(({ id, name }, machine) => ({ label: name || id, minutes: downMinutes[machine] }))
    .filter(({ minutes }) => minutes > 0)
    .sort((one, other) => other.minutes - one.minutes);
  if (stops.length === 1) return `${stops[0].label} was down for ${stops[0].minutes} min`;
  const named = stops.slice(0, MACHINES_NAMED).map(({ label, minutes }) => `${label} ${minutes}`);
  if (stops.length > MACHINES_NAMED) named.push(`${stops.length - MACHINES_NAMED} more`);
  return `machines were down for ${total(downMinutes)} min (${named.join(", ")})`;
}

function forecastWords({ site }: RunView, changeKwh: number): string {
  const [first, ...others] = site.renewables.map(({ kind }) => kind);
  const source = others.some((kind) => kind !== first)
    ? "solar and wind"
    : first === RenewableKind.WIND
      ? "wind"
      : "solar";
  const sizeKwh = Math.abs(changeKwh);
  const amount = sizeKwh.toFixed(sizeKwh < 10 ? 1 : 0);
  return `the ${source} forecast for the rest of the day ${changeKwh > 0 ? "rose" : "fell"} by ${amount} kWh`;
}

function causesOf(view: RunView, drift: Drift, withForecast = true, withDowntime = true): string[] {
  const causes = [];
  if (withDowntime && total(drift.downMinutes) > 0) causes.push(downtimeWords(view, drift.downMinutes));
  if (withForecast && Math.abs(drift.forecastChangeKwh) >= 0.05)
    causes.push(forecastWords(view, drift.forecastChangeKwh));
  return causes;
}

/** What has changed, in words. Empty if next to nothing has. */
export function driftCauses(view: RunView, drift: Drift): string {
  return causesOf(view, drift).join(", and ");
}

/** The causes that have any weight, the weightier first. */
export function driftReason(view: RunView, settings: DriftSettings, drift: Drift): string {
  const { forecast, downtime } = terms(settings, drift);
  const causes = causesOf(view, drift, forecast > 0, downtime > 0);
  if (forecast > downtime) causes.reverse();
  return causes.join(", and ") || `the threshold of ${settings.threshold} was reached with next to no change`;
}
