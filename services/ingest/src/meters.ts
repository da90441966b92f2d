import type { Operation, OperationKey, Reading, Site, StepMeasured } from "@sunshift/contracts";

/** The latest value from each device, which holds until the next, and what has happened since the last measurement. */
export interface Meters {
  readonly availableKw: number[];
  readonly baseLoadKw: number;
  readonly energyKwh: number[];
  readonly gridKw: number;
  readonly renewableKw: number[];
  readonly generatorKw: number[];
  readonly batteryKw: number[];
  readonly down: boolean[];
  readonly started: Omit<Operation, "startStep" | "endStep">[];
  readonly finished: OperationKey[];
}

export function initialMeters(site: Site): Meters {
  return {
    availableKw: site.renewables.map(() => 0),
    baseLoadKw: 0,
    energyKwh: site.batteries.map(({ startKwh }) => startKwh),
    gridKw: 0,
    renewableKw: site.renewables.map(() => 0),
    generatorKw: site.generators.map(() => 0),
    batteryKw: site.batteries.map(() => 0),
    down: site.machines.map(() => false),
    started: [],
    finished: [],
  };
}

/** A reading from a component that the site does not have changes nothing. */
export function applyReading(site: Site, meters: Meters, { component, value: reading }: Reading): Meters {
  const indexIn = (components: { id: string }[]) => components.findIndex(({ id }) => id === component);
  const put = <Value>(components: { id: string }[], values: Value[], value: Value) => {
    const at = indexIn(components);
    return at < 0 ? values : values.with(at, value);
  };
  switch (reading?.$case) {
    case "availableKw":
      return { ...meters, availableKw: put(site.renewables, meters.availableKw, Math.max(0, reading.value)) };
    case "baseLoadKw":
      return { ...meters, baseLoadKw: reading.value };
    case "energyKwh":
      return { ...meters, energyKwh: put(site.batteries, meters.energyKwh, reading.value) };
    case "powerKw":
      return {
        ...meters,
        gridKw: component === "" ? reading.value : meters.gridKw,
        renewableKw: put(site.renewables, meters.renewableKw, reading.value),
        generatorKw: put(site.generators, meters.generatorKw, reading.value),
        batteryKw: put(site.batteries, meters.batteryKw, reading.value),
      };
    case "down":
      return { ...meters, down: put(site.machines, meters.down, reading.value) };
    case "started": {
      const machine = indexIn(site.machines);
      return machine < 0 ? meters : { ...meters, started: [...meters.started, { ...reading.value, machine }] };
    }
    case "finished":
      return indexIn(site.machines) < 0 ? meters : { ...meters, finished: [...meters.finished, reading.value] };
    case undefined:
      return meters;
  }
}

/** `earlierBaseLoadKw` is the base load of the step before. */
export function measure(meters: Meters, step: number, earlierBaseLoadKw: number): StepMeasured {
  const { availableKw, baseLoadKw, energyKwh, gridKw, renewableKw, generatorKw, batteryKw, finished } = meters;
  const suppliedKw = [...renewableKw, ...generatorKw, ...batteryKw].reduce((sum, kw) => sum + kw, gridKw);
  // The machines have no meter: they took what was left. Milliwatts are enough, and drop the noise of adding up.
  const machineLoadKw = Math.max(0, Math.round((suppliedKw - earlierBaseLoadKw) * 1e6) / 1e6);
  const flows = {
    gridKw,
    renewableKw,
    generatorKw,
    batteryKw,
    energyKwh,
    baseLoadKw: earlierBaseLoadKw,
    machineLoadKw,
  };
  return {
    step,
    availableKw,
    baseLoadKw,
    energyKwh,
    down: meters.down.flatMap((broken, machine) => (broken ? [machine] : [])),
    started: meters.started.map((operation) => ({ ...operation, startStep: step - 1, endStep: 0 })),
    finished,
    previous: step === 0 ? undefined : flows,
  };
}
