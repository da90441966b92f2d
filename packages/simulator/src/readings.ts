import type {
  Conditions,
  Day,
  Event,
  Flows,
  Operation,
  OperationKey,
  Reading,
  Site,
  StartedOperation,
} from "@sunshift/contracts";
import { present } from "@sunshift/contracts";
import type { Script, Scripted } from "./script.ts";

/** What the day really brings. Only the plant holds it. */
export interface Outturn extends Pick<Conditions, "availableKw" | "baseLoadKw"> {
  /** Needed where prices are real-time. */
  buyPerKwh?: number[];
  sellPerKwh?: number[];
  script?: Script;
}

/** What happened in one step. */
export interface StepReport {
  flows: Flows;
  started: readonly Operation[];
  ended: readonly StartedOperation[];
}

export function readingAt(day: Day, step: number) {
  const timeMs = day.startMs + step * day.stepMinutes * 60_000;
  return (component: string, value: Reading["value"]): Reading => ({ timeMs, component, value });
}

/** What the devices show at the beginning of `step`. The day's end has no weather and no base load. */
export function stateReadings(site: Site, day: Day, step: number, outturn: Outturn, energyKwh: readonly number[]) {
  const now = readingAt(day, step);
  const stored = site.batteries.map(({ id }, at) => now(id, { $case: "energyKwh", value: energyKwh[at] }));
  if (step === day.stepCount) return stored;
  return [
    ...stored,
    ...site.renewables.map(({ id }, at) =>
      now(id, { $case: "availableKw", value: outturn.availableKw[at].values[step] }),
    ),
    now("", { $case: "baseLoadKw", value: outturn.baseLoadKw[step] }),
  ];
}

/** The real-time prices that are announced at the beginning of `step`. */
export function priceReadings(day: Day, step: number, outturn: Outturn): Reading[] {
  if (step === day.stepCount) return [];
  return (["buyPerKwh", "sellPerKwh"] as const).map(($case) =>
    readingAt(day, step)("", { $case, value: present(outturn[$case], "the day's prices")[step] }),
  );
}

/** The machines that broke, or were mended, as `step` began. */
export function downReadings(site: Site, day: Day, step: number, before: readonly number[], now: readonly number[]) {
  return site.machines.flatMap(({ id }, machine) => {
    const down = now.includes(machine);
    return down === before.includes(machine) ? [] : [readingAt(day, step)(id, { $case: "down", value: down })];
  });
}

/** What the devices report of `step` once it is over, with the `downs` at its end. */
export function stepReadings(
  site: Site,
  day: Day,
  step: number,
  { flows, started, ended }: StepReport,
  downs: Reading[],
) {
  const [atStart, atEnd] = [readingAt(day, step), readingAt(day, step + 1)];
  const powers = (components: { id: string }[], kw: number[]) =>
    components.map(({ id }, at) => atEnd(id, { $case: "powerKw", value: kw[at] }));
  const key = ({ order, unit, stage }: OperationKey) => ({ order, unit, stage });
  return [
    ...started.map((begun) => atStart(site.machines[begun.machine].id, { $case: "started", value: key(begun) })),
    ...ended.map((done) => atEnd(site.machines[done.machine].id, { $case: "finished", value: key(done) })),
    ...downs,
    atEnd("", { $case: "powerKw", value: flows.gridKw }),
    ...powers(site.renewables, flows.renewableKw),
    ...powers(site.generators, flows.generatorKw),
    ...powers(site.batteries, flows.batteryKw),
  ];
}

/** The outturn that a simulated plant's readings disclose. With it the plant can be run again from its log alone. */
export function recordedOutturn(site: Site, events: readonly Event[]): Outturn {
  const series: Record<"baseLoadKw" | "buyPerKwh" | "sellPerKwh", number[]> = {
    baseLoadKw: [],
    buyPerKwh: [],
    sellPerKwh: [],
  };
  const script: Scripted[][] = [];
  const available = new Map(site.renewables.map(({ id }): [string, number[]] => [id, []]));
  for (const { body } of events) {
    if (body?.$case !== "readingsReceived") continue;
    const scripted: Scripted[] = [];
    script.push(scripted);
    for (const { component, value } of body.value.readings) {
      if (value?.$case === "baseLoadKw" || value?.$case === "buyPerKwh" || value?.$case === "sellPerKwh") {
        series[value.$case].push(value.value);
      }
      if (value?.$case === "disturbance") scripted.push({ component, kind: value.value.kind });
      if (value?.$case === "availableKw") available.get(component)?.push(value.value);
    }
  }
  return { ...series, script, availableKw: [...available.values()].map((values) => ({ values })) };
}
