import fc from "fast-check";
import { csvFiles } from "./csv.ts";

const step = {
  time: "T",
  importKw: 1.5,
  exportKw: 0,
  renewables: { pv: 2 },
  generators: { gas: 3 },
  batteries: { ess: { chargeKw: 4, dischargeKw: 0, energyKwh: 5 } },
  sellPerKwh: -0.02,
};
const filesFor = (ids, operations = []) => csvFiles({ machines: ids.map((id) => ({ id })), operations, steps: [step] });

test("setpoints have a column for each flow, and negative numbers stay numbers", () => {
  expect(filesFor([]).get("setpoints.csv").split("\r\n")).toEqual([
    "time,importKw,exportKw,renewables.pv.usedKw,generators.gas.outputKw," +
      "batteries.ess.chargeKw,batteries.ess.dischargeKw,batteries.ess.energyKwh,sellPerKwh",
    "T,1.5,0,2,3,4,0,5,-0.02",
    "",
  ]);
});

test.each([
  ["=1+1", "'=1+1"],
  ["+1", "'+1"],
  ["-1", "'-1"],
  ["@A1", "'@A1"],
  [" =1", "' =1"],
  ["a;=1", `"a;'=1"`],
  ['6" pipe, bent', '"6"" pipe, bent"'],
  ["mid-week", "mid-week"],
])("the order %s is written as %s", (order, cell) => {
  const files = filesFor(["saw"], [{ order, unit: 1, stage: 2, machine: "saw", start: "S", end: "E" }]);
  expect(files.get("machine-saw.csv")).toBe(`start,end,machine,order,unit,stage\r\nS,E,saw,${cell},1,2\r\n`);
});

test("machines whose names differ only in case or punctuation get files of their own", () => {
  expect([...filesFor(["a/b", "A B", "a_b-2", "../up", "setpoints", "Säge"]).keys()]).toEqual([
    "setpoints.csv",
    "machine-a_b.csv",
    "machine-a_b-2.csv",
    "machine-a_b-2-2.csv",
    "machine-_up.csv",
    "machine-setpoints.csv",
    "machine-säge.csv",
  ]);
});

test("any ids give one plain, short file name each", () => {
  const ids = fc.uniqueArray(fc.string({ unit: "grapheme", maxLength: 120, size: "max" }), { maxLength: 5 });
  const property = fc.property(ids, (machines) => {
    const names = [...filesFor(machines).keys()];
    expect(names).toHaveLength(machines.length + 1);
    for (const name of names) {
      expect(name).toMatch(/^[^/\\:*?"<>|.\p{C}]+\.csv$/u);
      expect(Buffer.byteLength(name)).toBeLessThan(255);
    }
  });
  fc.assert(property, { seed: 1 });
});
