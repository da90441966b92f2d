import { Day, Machine } from "@sunshift/contracts";
import { weibull } from "@sunshift/random";
import { spellsOf, UNWORN, wearAfterStep } from "./breakdowns.ts";

const day = Day.create({ date: "2025-03-01", stepMinutes: 5, stepCount: 288 });
const machine = Machine.create({
  id: "press",
  breakdowns: { meanMinutesToFailure: 100, meanMinutesToRepair: 2, shape: 2 },
});

test.each([0.7, 1, 2, 5])("shape %d keeps the stated mean", (shape) => {
  const draws = Array.from({ length: 20_000 }, (_, at) => weibull(60, shape)((at + 0.5) / 20_000));
  expect(draws.reduce((sum, draw) => sum + draw) / draws.length).toBeCloseTo(60, 1);
});

test("the medians are those of the exponential and of Rayleigh's distribution", () => {
  expect(weibull(60, 1)(0.5)).toBeCloseTo(60 * Math.LN2, 6);
  expect(weibull(60, 2)(0.5)).toBeCloseTo(120 * Math.sqrt(Math.LN2 / Math.PI), 6);
});

test("each seed, date and machine has its own luck, in whole steps of at least one", () => {
  const spells = spellsOf(machine, day, 1);
  expect(spellsOf({ ...machine, runKw: 9 }, day, 1)).toEqual(spells);
  expect(spellsOf(machine, day, 2)).not.toEqual(spells);
  expect(spellsOf(machine, { ...day, date: "2025-03-02" }, 1)).not.toEqual(spells);
  expect(spellsOf({ ...machine, id: "saw" }, day, 1)).not.toEqual(spells);
  expect(Math.min(...spells.map(({ repairSteps }) => repairSteps))).toBe(1);
  expect(spellsOf(Machine.create({ id: "sound" }), day, 1)).toEqual([]);
});

test("only running time wears a machine", () => {
  let wear = UNWORN;
  const down = [true, false, false, true, false, false, true].map((worked) => {
    wear = wearAfterStep([{ runSteps: 2, repairSteps: 2 }], wear, worked);
    return wear.repairStepsLeft > 0;
  });
  expect(down).toEqual([false, false, false, true, true, false, false]);
});
