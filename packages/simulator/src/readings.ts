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

/** What the day really brings. Only the plant holds it. */
export type Outturn = Pick<Conditions, "availableKw" | "baseLoadKw">;

/** What happened in one step. */
export interface StepReport {
  flows: Flows;
  started: readonly Operation[];
  ended: readonly StartedOperation[];
  /** The machines that broke or were mended at its end. */
  changed: readonly { machine: number; down: boolean }[];
}

function readingAt(day: Day, step: number) {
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

/** What the devices report of `step` once it is over. */
export function stepReadings(site: Site, day: Day, step: number, { flows, started, ended, changed }: StepReport) {
  const [atStart, atEnd] = [readingAt(day, step), readingAt(day, step + 1)];
  const powers = (components: { id: string }[], kw: number[]) =>
    components.map(({ id }, at) => atEnd(id, { $case: "powerKw", value: kw[at] }));
  const key = ({ order, unit, stage }: OperationKey) => ({ order, unit, stage });
  return [
    ...started.map((begun) => atStart(site.machines[begun.machine].id, { $case: "started", value: key(begun) })),
    ...ended.map((done) => atEnd(site.machines[done.machine].id, { $case: "finished", value: key(done) })),
    ...changed.map(({ machine, down }) => atEnd(site.machines[machine].id, { $case: "down", value: down })),
    atEnd("", { $case: "powerKw", value: flows.gridKw }),
    ...powers(site.renewables, flows.renewableKw),
    ...powers(site.generators, flows.generatorKw),
    ...powers(site.batteries, flows.batteryKw),
  ];
}

/** The outturn that a simulated plant's readings disclose. With it the plant can be run again from its log alone. */
export function recordedOutturn(site: Site, events: readonly Event[]): Outturn {
  const baseLoadKw: number[] = [];
  const available = new Map(site.renewables.map(({ id }): [string, number[]] => [id, []]));
  for (const { body } of events) {
    if (body?.$case !== "readingsReceived") continue;
    for (const { component, value } of body.value.readings) {
      if (value?.$case === "baseLoadKw") baseLoadKw.push(value.value);
      if (value?.$case === "availableKw") available.get(component)?.push(value.value);
    }
  }
  return { baseLoadKw, availableKw: [...available.values()].map((values) => ({ values })) };
}
