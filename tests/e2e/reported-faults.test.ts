// Faults that users of similar systems have met. The solver's time-out is tested with the optimiser.
import { battery, DATE, EAGER, hourlyCsv, json, machines, sunshift, workshop } from "./workshop.ts";

const PLAN = `plan site.yaml --date ${DATE} --hindsight`;
const SIMULATE = `simulate site.yaml --date ${DATE}`;
const fromFile = { buyPerKwh: { file: "prices.csv", column: "value" } };
const causes = ({ shortfalls }) => shortfalls.map(({ kind, subject }) => `${kind} ${subject}`);

describe.each([
  ["2025-03-30", 46, -1],
  ["2025-10-26", 50, -2],
])("on %s, when the clocks change", (date, stepCount, firstUtcHour) => {
  const priceAt = (utcHour) => (100 + utcHour) / 1000;
  const folder = workshop({ grid: fromFile }, { "prices.csv": hourlyCsv(date, priceAt) });

  test.each([
    ["plan", "America/Los_Angeles"],
    ["simulate", "Australia/Lord_Howe"],
  ])("%s puts every price on its own hour, on a host in %s", (command, TZ) => {
    const { steps, operations } = json(folder, `${command} site.yaml --date ${date}`, { TZ });
    const utcHours = Array.from({ length: stepCount }, (_, step) => firstUtcHour + step / 2);
    expect(steps.map(({ time }) => (Date.parse(time) - Date.parse(date)) / 3_600_000)).toEqual(utcHours);
    expect(steps.map(({ buyPerKwh }) => buyPerKwh)).toEqual(utcHours.map(Math.floor).map(priceAt));
    expect(operations).toHaveLength(20);
  });
});

test.each([PLAN, SIMULATE, `check site.yaml --date ${DATE}`])("missing prices are not free power: %s", (line) => {
  const prices = hourlyCsv(DATE, (utcHour) => (utcHour >= 10 && utcHour < 13 ? undefined : 0.2));
  const { status, stdout, stderr } = sunshift(workshop({ grid: fromFile }, { "prices.csv": prices }), line);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/prices\.csv.*12:00.*15:00/);
});

describe.each([PLAN, SIMULATE])("%s", (line) => {
  test("exports nothing at a negative price, and never charges and discharges at once", () => {
    const prices = hourlyCsv(DATE, (utcHour) => (utcHour >= 6 && utcHour < 14 ? -0.2 : 0.2));
    const grid = { ...fromFile, sellPerKwh: fromFile.buyPerKwh };
    const { steps } = json(workshop({ grid }, { "prices.csv": prices }), line);
    expect(steps.filter(({ sellPerKwh }) => sellPerKwh < 0).map(({ exportKw }) => exportKw)).toEqual(Array(16).fill(0));
    // Energy burnt by doing both would show as a loss that the stated flows do not explain.
    let storedKwh = battery.startKwh;
    for (const { chargeKw, dischargeKw, energyKwh } of steps.map(({ batteries }) => batteries.ess)) {
      storedKwh += (chargeKw * 0.9 - dischargeKw / 0.9) / 2;
      expect(Math.min(chargeKw, dischargeKw)).toBe(0);
      expect(energyKwh).toBeCloseTo(storedKwh, 3);
    }
  });

  test.each([0, 40])("brings a battery that starts at %d kWh into its band, and keeps it there", (startKwh) => {
    const day = json(workshop({ batteries: [{ ...battery, startKwh, endKwh: 20, powerKw: 4 }] }), line);
    const outsideKwh = day.steps.map(({ batteries: { ess } }) => Math.max(0, 4 - ess.energyKwh, ess.energyKwh - 36));
    expect(outsideKwh).toEqual(outsideKwh.toSorted((one, other) => other - one));
    expect([outsideKwh.at(-1), day.orders[0].finishedOnTime]).toEqual([0, 10]);
  });

  test("makes as many units as fit, and names the bottleneck", () => {
    // The oven can begin at 00:30 and takes an hour a unit.
    const folder = workshop({ orders: [{ id: "daily", product: "tile", quantity: 40 }] });
    const { status, stdout, stderr } = sunshift(folder, `${line} --json`);
    const { orders, shortfalls } = JSON.parse(stdout);
    expect([status, orders[0].finishedOnTime]).toEqual([0, 23]);
    expect(shortfalls).toEqual([
      { kind: "order", subject: "daily", amount: 17, cause: "oven", message: expect.any(String) },
    ]);
    expect(stderr).toMatch(/^warning: .*oven/m);
  });
});

test("an end charge out of reach gives the nearest plan, and says so", () => {
  const day = json(workshop({ batteries: [{ ...battery, startKwh: 4, endKwh: 36, powerKw: 1 }] }), PLAN);
  expect(day.steps.at(-1).batteries.ess.energyKwh).toBeCloseTo(4 + 24 * 0.9, 4);
  expect(causes(day)).toEqual(["endCharge ess"]);
  expect(day.shortfalls[0].amount).toBeCloseTo(10.4, 4);
  expect(day.orders[0].finishedOnTime).toBe(10);
});

test("a reschedule remembers finished work", () => {
  const fragile = machines({ meanMinutesToFailure: 120, meanMinutesToRepair: 40 });
  const { operations, reschedules, orders } = json(workshop({ machines: fragile, trigger: EAGER }), SIMULATE);
  const firstEndMs = Date.parse(operations[0].end);
  expect(reschedules.filter(({ time }) => Date.parse(time) > firstEndMs).length).toBeGreaterThan(1);
  const done = operations.map(({ unit, stage }) => `${unit}.${stage}`);
  expect(new Set(done).size).toBe(done.length);
  expect(operations.filter(({ unit }) => unit > 10)).toEqual([]);
  expect(orders[0].finished).toBe(operations.filter(({ stage, end }) => stage === 2 && end !== null).length);
});

test("the same input gives the same plan", () => {
  const folder = workshop({ stepMinutes: 10 });
  const [one, other] = ["UTC", "Pacific/Chatham"].map((TZ) => ({ ...json(folder, PLAN, { TZ }), solveMs: 0 }));
  expect(other).toEqual(one);
});
