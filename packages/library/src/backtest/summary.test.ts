import { summarise } from "./summary.ts";

const run = (policy, total, changes = {}) => ({
  policy,
  cost: { total },
  onTime: true,
  reschedules: 0,
  unitsFinished: 10,
  solveMs: 100,
  renewablesAvailableKwh: 0,
  renewablesOnSiteKwh: 0,
  peakImportKw: 5,
  ...changes,
});

test("two seeds of one day, worked out on paper", () => {
  const runs = [
    run("eths", 80, { reschedules: 3, renewablesAvailableKwh: 50, renewablesOnSiteKwh: 40, peakImportKw: 9 }),
    run("eths", 100, { onTime: false, unitsFinished: 8, renewablesAvailableKwh: 50, renewablesOnSiteKwh: 20 }),
    ...[run("usual", 110), run("usual", 130), run("hindsight", 75), run("hindsight", 75)],
  ];
  expect(summarise("eths", runs, 2)).toEqual({
    policy: "eths",
    runs: 2,
    runsOnTime: 1,
    onTimeShare: 0.5,
    totalCost: 90,
    costPerDay: 90,
    costPerUnit: 10,
    unitsPerDay: 9,
    savingOnUsualPerDay: 30,
    savingOnUsualShare: 0.25,
    aboveHindsightPerDay: 15,
    aboveHindsightShare: 0.2,
    reschedulesPerDay: 1.5,
    solveMsPerDay: 100,
    renewablesOnSiteShare: 0.6,
    peakImportKw: 9,
  });
});

test("earning more is a saving, and nothing is divided by zero", () => {
  const runs = [run("eths", -12, { unitsFinished: 0 }), run("usual", -10), run("hindsight", 0)];
  expect(summarise("eths", runs, 1)).toMatchObject({
    savingOnUsualShare: 0.2,
    aboveHindsightShare: null,
    costPerUnit: null,
    renewablesOnSiteShare: null,
  });
});
