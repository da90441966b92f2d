import { Flows, Site } from "@sunshift/contracts";
import { localDay } from "@sunshift/series";
import { dayDocument } from "./document.ts";

const day = localDay("2025-01-15", "Asia/Kolkata", 60);
const hourly = (value) => new Array(24).fill(value);
const work = (unit, startStep, endStep) => ({ order: 0, unit, stage: 0, machine: 0, startStep, endStep });

const facts = {
  site: Site.create({
    id: "shop",
    renewables: [{ id: "__proto__" }],
    batteries: [{ id: "constructor", endKwh: 5, efficiency: 1 }],
    machines: [{ id: "saw" }],
    products: [{ route: [{}] }],
    orders: [{ id: "daily", quantity: 4, dueStep: 12 }],
  }),
  day,
  prices: { buyPerKwh: hourly(0.5), sellPerKwh: hourly(0) },
  operations: [work(2, 23, undefined), work(0, 10, 12), work(1, 12, 14)],
  steps: hourly(Flows.create({ gridKw: 1 / 3, renewableKw: [-1e-9], batteryKw: [0], energyKwh: [5] })),
  breakdowns: [{ machine: 0, startStep: 23 }],
  reschedules: [],
  solveMs: 1,
};

test("a unit is on time up to its due step, late after it, and unfinished without an end", () => {
  const { orders, operations, breakdowns } = dayDocument(facts);
  expect(orders).toEqual([
    {
      id: "daily",
      name: "daily",
      quantity: 4,
      due: "2025-01-15T12:00:00+05:30",
      finishedOnTime: 1,
      finished: 2,
      lastFinish: "2025-01-15T14:00:00+05:30",
    },
  ]);
  const start = "2025-01-15T23:00:00+05:30";
  expect(operations.at(-1)).toEqual({ order: "daily", unit: 3, stage: 1, machine: "saw", start, end: null });
  expect(breakdowns).toEqual([{ machine: "saw", start, end: null }]);
});

test("figures have six decimals and no negative zero, and any id is kept as a key", () => {
  const { steps, cost, totals } = dayDocument(facts);
  expect([steps[0].importKw, steps[0].exportKw, totals.importKwh, cost.total]).toEqual([0.333333, 0, 8, 4]);
  expect(Object.entries(steps[0].renewables)).toEqual([["__proto__", 0]]);
  expect(Object.entries(steps[0].batteries)).toEqual([["constructor", { chargeKw: 0, dischargeKw: 0, energyKwh: 5 }]]);
});

test("a plan has a bound or null and no digest, and a run the reverse", () => {
  expect(dayDocument(facts).lowerBound).toBeNull();
  expect(dayDocument({ ...facts, lowerBound: 3.5 }).lowerBound).toBe(3.5);
  expect(dayDocument(facts)).not.toHaveProperty("digest");
  const run = dayDocument({ ...facts, run: { policy: "eths", seed: 2, digest: "abc" } });
  expect([run.policy, run.seed, run.digest, "lowerBound" in run]).toEqual(["eths", 2, "abc", false]);
});
