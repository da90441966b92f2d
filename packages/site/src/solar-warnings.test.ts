import { unpackSite } from "./index.ts";

const MELBOURNE = "timeZone: Australia/Melbourne";
const BERLIN = "timeZone: Europe/Berlin\nlocation: { latitude: 52.5, longitude: 13.4 }";

/** A generated week from 1 April: an arch of 12 hours, 80 kW high, round a time of day in UTC. */
async function warningsOf(place, noonUtcHours, { factor = 1, floorKw = 0, kind = "solar" } = {}) {
  const rows = Array.from({ length: 7 * 96 }, (_, at) => {
    const kw = Math.max(floorKw, 80 * factor * Math.cos(((at / 4 + 0.125 - noonUtcHours) * Math.PI) / 12));
    return `${new Date(Date.UTC(2025, 3, 1, 0, 15 * at)).toISOString()},${kw.toFixed(2)}`;
  });
  const text = `version: 1\nid: a\n${place}\ncurrency: EUR\ngrid: { buyPerKwh: 1 }
renewables: [{ id: roof, kind: ${kind}, ratedKw: 100, measuredKw: { file: pv.csv } }]`;
  const content = Buffer.from(["time,value", ...rows].join("\n"));
  return (await unpackSite({ text, files: [{ name: "pv.csv", content }] })).warnings;
}

test.each([
  [MELBOURNE, 2.3, {}],
  [BERLIN, 11.1, {}],
  [BERLIN, 11.1, { floorKw: 0.3 }],
  [BERLIN, 23, { kind: "wind" }],
  ["timeZone: Europe/Madrid", 12.6, {}],
  ["timeZone: America/Los_Angeles", 20, {}],
])("plausible output %# gets no warning", async (place, noon, options) => {
  expect(await warningsOf(place, noon, options)).toEqual([]);
});

test.each([
  [MELBOURNE, 2.3 - 10, {}, /at night.*10 hours ahead of the sun.*timeZone: UTC/],
  [BERLIN, 11.1 - 2, {}, /at night.*2 hours ahead of the sun.*timeZone: UTC/],
  [BERLIN, 11.1 + 2, {}, /at night.*2 hours behind the sun.*timeZone: Europe\/Berlin/],
  [BERLIN, 11.1 + 6, {}, /6 hours behind the sun. Give it the timeZone/],
  [BERLIN, 11.1, { floorKw: 50 }, /at night.*not consumption/],
  [BERLIN, 11.1, { factor: 1000 }, /ratedKw is 100.*unit: W/],
  [BERLIN, 11.1, { factor: 4 }, /ratedKw is 100.*kWh is energy/],
])("odd output %# is named, with its likely cause", async (place, noon, options, words) => {
  expect(await warningsOf(place, noon, options)).toEqual([expect.stringMatching(words)]);
});
