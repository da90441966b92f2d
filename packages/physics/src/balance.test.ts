import { Day, Site } from "@sunshift/contracts";
import { balance } from "./balance.ts";

const day = Day.create({ stepMinutes: 30 });
const site = Site.create({
  grid: { exportLimitKw: 10 },
  renewables: [{ curtailable: true }, { curtailable: false }],
  batteries: [{ minKwh: 10, maxKwh: 50, powerKw: 40, efficiency: 0.8 }],
  generators: [{ maxKw: 5 }],
});
const flows = (facts, setpoints) =>
  balance(
    site,
    day,
    { availableKw: [0, 0], baseLoadKw: 20, machineLoadKw: 10, energyKwh: [30], ...facts },
    { batteryKw: [0], generatorKw: [0], renewableLimitKw: [99, 99], ...setpoints },
  );

test("the grid takes the balance", () => {
  expect(flows({ availableKw: [4, 2] }, { batteryKw: [-10], generatorKw: [3] })).toMatchObject({
    gridKw: 31,
    energyKwh: [34],
  });
});

test("equipment stops at its limits", () => {
  expect(flows({ energyKwh: [15] }, { batteryKw: [40], generatorKw: [9] })).toMatchObject({
    batteryKw: [8],
    energyKwh: [10],
    generatorKw: [5],
    gridKw: 17,
  });
  expect(flows({ energyKwh: [46] }, { batteryKw: [-40] })).toMatchObject({ batteryKw: [-10], energyKwh: [50] });
});

test("only a curtailable renewable obeys its limit", () => {
  expect(flows({ availableKw: [8, 8] }, { renewableLimitKw: [2, 2] }).renewableKw).toEqual([2, 8]);
});

test("renewables are curtailed to hold the export limit, as far as they can be", () => {
  expect(flows({ availableKw: [40, 20] }, {})).toMatchObject({ renewableKw: [20, 20], gridKw: -10 });
  expect(flows({ availableKw: [40, 45] }, {})).toMatchObject({ renewableKw: [0, 45], gridKw: -15 });
  expect(flows({ availableKw: [0, 45] }, {})).toMatchObject({ renewableKw: [0, 45], gridKw: -15 });
});
