import { bandFaults, bandsOnSteps, localDay } from "@sunshift/series";
import fc from "fast-check";
import { siteDay, unpackSite } from "./index.ts";

const HEAD = "version: 1\nid: shop\ntimeZone: Europe/Berlin\ncurrency: EUR\nstepMinutes: 60\n";
const load = (bands, rest = "") =>
  unpackSite({
    text: `${HEAD}grid:\n  buyPerKwh:\n${bands.map((band) => `    - { ${band} }\n`).join("")}${rest}`,
    files: [],
  });
const faultsOf = async (bands, rest) => (await load(bands, rest).catch((error) => error)).message.split("\n");
const pricesAt = (site, hour, ...dates) => dates.map((date) => siteDay(site, date).briefing.buyPerKwh[hour]);

const WEEK = ["days: mon-fri, from: 07:00, to: 22:00, value: 3", "days: Weekdays, from: 22:00, to: 07:00, value: 2"];

test("each hour of a band that wraps goes by its own date", async () => {
  const site = await load([...WEEK, "days: [Saturday, sun], value: 1"]);
  const fridayToMonday = ["2025-10-24", "2025-10-25", "2025-10-26", "2025-10-27"];
  expect(pricesAt(site, 1, ...fridayToMonday)).toEqual([2, 1, 1, 2]);
  expect(pricesAt(site, 12, ...fridayToMonday)).toEqual([3, 1, 1, 3]);
  expect(pricesAt(site, 23, ...fridayToMonday)).toEqual([2, 1, 1, 2]);
});

test("months wrap round the year, as names or numbers", async () => {
  const site = await load(["months: nov-mar, value: 5", 'months: [4, "May, june", 7-10], value: 4']);
  expect(pricesAt(site, 0, "2025-10-31", "2025-11-01", "2026-03-31", "2026-04-01")).toEqual([4, 5, 5, 4]);
});

test("a holiday is its own kind of day only in a series that names it", async () => {
  const rest = "holidays: [2025-12-25]\nbaseLoadKw: [{ days: mon-fri, value: 9 }, { days: weekend, value: 4 }]";
  const site = await load([...WEEK, "days: [sat-sun, holiday], value: 1"], rest);
  expect(pricesAt(site, 12, "2025-12-24", "2025-12-25")).toEqual([3, 1]);
  expect([siteDay(site, "2025-12-25").measured().baseLoadKw[12], site.warnings]).toEqual([9, []]);
});

test("holidays that do nothing are a warning", async () => {
  expect((await load(["value: 1"], "holidays: [2025-12-25]")).warnings).toEqual([
    expect.stringContaining("no band names them"),
  ]);
  expect((await load([...WEEK, "days: [weekend, holiday], value: 1"])).warnings).toEqual([
    expect.stringContaining("the site lists none"),
  ]);
});

test.each([
  [WEEK, "has no band for 00:00 to 24:00 on sat-sun in jan-dec."],
  [["months: apr-oct, value: 1", "months: nov-mar, to: 18:00, value: 2"], "18:00 to 24:00 on mon-sun in nov-mar."],
  [["value: 1", "days: fri-mon, months: jul, from: 17:00, to: 19:00, value: 2"], "24:00 on fri-mon in jul."],
  [["days: mon-sun, value: 1", "days: holiday, to: 12:00, value: 1"], "12:00 to 24:00 on holiday in jan-dec."],
  [["days: mon-fry, value: 1"], ':8: grid.buyPerKwh[0].days cannot be "mon-fry"'],
  [["days: [1], value: 1"], "days[0] must be names or ranges of days"],
  [["months: 13, value: 1"], 'months cannot be "13"'],
])("fault %# is named once", async (bands, words) => {
  expect(await faultsOf(bands)).toEqual([expect.stringContaining(words)]);
});

test("a holiday must be a real date", async () => {
  expect(await faultsOf(["value: 1"], "holidays: [2025-02-30]")).toEqual([expect.stringContaining("YYYY-MM-DD")]);
});

test("any split of the week and the year is whole, gives each date its part, and needs every part", () => {
  const split = (count) => {
    const all = [...Array(count).keys()];
    return fc.subarray(all, { minLength: 1, maxLength: count - 1 }).map((a) => [a, all.filter((b) => !a.includes(b))]);
  };
  const property = fc.property(split(7), split(12), fc.nat(730), (daySets, monthSets, offset) => {
    const bands = daySets.flatMap((days, d) =>
      monthSets.map((months, m) => ({ from: 0, to: 1440, days, months, value: 2 * d + m })),
    );
    const date = new Date(Date.UTC(2024, 0, 1 + offset));
    const value = (daySets[0].includes(offset % 7) ? 0 : 2) + (monthSets[0].includes(date.getUTCMonth()) ? 0 : 1);
    const day = localDay(date.toISOString().slice(0, 10), "Pacific/Auckland", 60);
    expect(new Set(bandsOnSteps(bands, day))).toEqual(new Set([value]));
    expect([bandFaults(bands).length, bandFaults(bands.slice(1)).length]).toEqual([0, 1]);
  });
  fc.assert(property, { seed: 5, numRuns: 30 });
});
