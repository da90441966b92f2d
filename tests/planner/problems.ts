import { type Battery, type Generator, Problem } from "@sunshift/contracts";
import fc from "fast-check";

/** A problem in a few words. Steps last an hour unless said otherwise, so kW and kWh read alike. */
export interface Sketch {
  buy: number[];
  sell?: number[];
  baseKw?: number[];
  solarKw?: number[];
  curtailable?: boolean;
  stepMinutes?: number;
  importLimitKw?: number;
  exportLimitKw?: number;
  batteries?: Partial<Battery>[];
  generators?: Partial<Generator>[];
  /** One machine a stage. */
  line?: { runKw: number; steps: number }[];
  orders?: { quantity: number; dueStep?: number }[];
}

export function problemFrom(sketch: Sketch): Problem {
  const stepCount = sketch.buy.length;
  const none = Array(stepCount).fill(0);
  const line = sketch.line ?? [];
  const batteries = (sketch.batteries ?? []).map((battery, at) => ({
    id: `battery-${at}`,
    capacityKwh: battery.maxKwh,
    efficiency: 1,
    endKwh: battery.startKwh,
    ...battery,
  }));
  return Problem.fromPartial({
    site: {
      grid: { importLimitKw: sketch.importLimitKw, exportLimitKw: sketch.exportLimitKw },
      renewables: [{ id: "roof", curtailable: sketch.curtailable ?? true }],
      batteries,
      generators: sketch.generators?.map((generator, at) => ({ id: `generator-${at}`, ...generator })),
      machines: line.map(({ runKw }, at) => ({ id: `m${at}`, runKw })),
      products: [{ route: line.map(({ steps }, machine) => ({ alternatives: [{ machine, durationSteps: steps }] })) }],
      orders: sketch.orders?.map(({ quantity, dueStep }, at) => ({
        id: `o${at}`,
        quantity,
        dueStep: dueStep ?? stepCount,
      })),
    },
    day: { stepMinutes: sketch.stepMinutes ?? 60, stepCount },
    conditions: {
      buyPerKwh: sketch.buy,
      sellPerKwh: sketch.sell ?? none,
      baseLoadKw: sketch.baseKw ?? none,
      availableKw: [{ values: sketch.solarKw ?? none }],
    },
    state: { energyKwh: batteries.map(({ startKwh }) => startKwh ?? 0), availableFromStep: line.map(() => 0) },
  });
}

const whole = (min: number, max: number) => fc.integer({ min, max });
const cents = (min: number, max: number) => whole(min, max).map((value) => value / 100);
const maybe = <Value>(value: fc.Arbitrary<Value>) => fc.option(value, { nil: undefined, freq: 2 });
const perStep = (length: number, value: fc.Arbitrary<number>) =>
  fc.array(value, { minLength: length, maxLength: length });

/** Everything at once: negative prices, export dearer than import, tight limits, batteries out of band, too much work. */
export const awkwardSketches: fc.Arbitrary<Sketch> = whole(1, 48).chain((stepCount) =>
  fc.record({
    buy: perStep(stepCount, cents(-15, 60)),
    sell: maybe(perStep(stepCount, cents(-20, 20))),
    baseKw: maybe(perStep(stepCount, whole(0, 15))),
    solarKw: maybe(perStep(stepCount, cents(0, 6000))),
    curtailable: fc.boolean(),
    stepMinutes: fc.constantFrom(5, 30, 60),
    importLimitKw: maybe(whole(0, 70)),
    exportLimitKw: maybe(whole(0, 30)),
    batteries: fc.array(
      fc.record({
        capacityKwh: fc.constant(50),
        minKwh: whole(0, 20),
        maxKwh: whole(20, 50),
        startKwh: whole(0, 50),
        endKwh: whole(0, 50),
        powerKw: whole(1, 40),
        efficiency: cents(70, 100),
        wearCostPerKwh: cents(0, 3),
        fixedCostPerDay: whole(0, 2),
      }),
      { maxLength: 2 },
    ),
    generators: fc.array(fc.record({ maxKw: whole(1, 30), costPerKwh: cents(0, 50) }), { maxLength: 2 }),
    line: fc.array(fc.record({ runKw: whole(0, 40), steps: whole(1, 4) }), { minLength: 1, maxLength: 4 }),
    orders: fc.array(fc.record({ quantity: whole(1, 6), dueStep: maybe(whole(1, stepCount)) }), { maxLength: 3 }),
  }),
);

/** Whole numbers and a lossless battery, so that some best dispatch is in whole kW and can be found by counting. */
export const tinySketches: fc.Arbitrary<Sketch> = whole(4, 8).chain((stepCount) =>
  fc.record({
    buy: perStep(stepCount, cents(-10, 50)),
    sell: perStep(stepCount, cents(-10, 25)),
    baseKw: perStep(stepCount, whole(0, 3)),
    solarKw: perStep(stepCount, whole(0, 8)),
    exportLimitKw: maybe(whole(0, 4)),
    batteries: fc.array(
      fc.record({ maxKwh: fc.constant(4), startKwh: whole(0, 4), powerKw: whole(1, 3), wearCostPerKwh: cents(0, 3) }),
      { maxLength: 1 },
    ),
    generators: fc.array(fc.record({ maxKw: whole(1, 4), costPerKwh: cents(5, 40) }), { maxLength: 1 }),
    line: fc.array(fc.record({ runKw: whole(1, 7), steps: whole(1, 2) }), { minLength: 1, maxLength: 2 }),
    orders: fc.array(fc.record({ quantity: whole(1, 3) }), { minLength: 1, maxLength: 1 }),
  }),
);
