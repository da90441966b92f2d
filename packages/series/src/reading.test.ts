import fc from "fast-check";
import { earlierByClock, earlierBySun, gapsIn, localDay, onSteps, rangeOf, readSeries } from "./index.ts";

const START = "2025-06-01T00:00:00Z";
const at = (minutes, start = START) => new Date(Date.parse(start) + minutes * 60_000).toISOString();
const rows = (minutes, values, start = START) => values.map((value, index) => `${at(index * minutes, start)},${value}`);
const csv = (lines) => ["time,price", ...lines].join("\n");
const count = (length) => Array.from({ length }, (_, index) => index);
const utcDay = (stepMinutes) => localDay("2025-06-01", "UTC", stepMinutes);

async function read(...contents) {
  const files = contents.map((content, index) => ({ name: `${index}.csv`, bytes: Buffer.from(content) }));
  return (await readSeries(files, { as: "price" })).timeline;
}

const gapsOf = (timeline) =>
  gapsIn(timeline, rangeOf(timeline)).map((gap) =>
    [gap.startMs, gap.endMs].map((ms) => (ms - Date.parse(START)) / 60_000),
  );

describe("a clean file", () => {
  const hourly = rows(60, count(24));

  test.each([
    ["a byte-order mark and CRLF", `\uFEFF${csv(hourly).replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\uFEFF${csv(hourly)}`, "utf16le")],
    ["blank lines", `\n${csv(hourly).replaceAll("\n", "\n\n,\n")}\n`],
    ["quotes", csv(hourly).replace(/[^,\n]+/g, '"$&"')],
    ["spaces and capitals", csv(hourly).replaceAll(",", " , ").toUpperCase()],
    ["the newest row first", csv(hourly.toReversed())],
    ["a repeated row", csv([...hourly, hourly[3]])],
    ["another offset", csv(count(24).map((hour) => `${at(hour * 60 - 210).slice(0, 16)}-03:30,${hour}`))],
  ])("may have %s", async (_, content) => {
    expect(onSteps(await read(content), utcDay(60))).toEqual(count(24));
  });

  test.each([
    ["", "0.csv: is empty"],
    [`time,a,b\n${START},1,2`, "Name the one to read"],
    [csv([hourly[0]]), "at least two rows"],
    [csv([hourly[0], "", "2025-06-01 01:00,1"]), /0.csv:4: .* has no offset/],
    [csv(["01/06/2025 00:00,1"]), "dateOrder: dmy"],
    [csv(["2025-02-30T00:00Z,1", ...hourly]), /0.csv:2: .* is not a time/],
    ["x".repeat(1_100_000), "over the limit"],
    [csv([`${START},1,5`]), "0.csv:2: the header has 2 cells, and this row has 3"],
    [csv([`${START},0x10`]), "is not a number"],
    [csv([`${START},\u001b[2J`]), '"\\u{1b}[2J" is not a number'],
    [csv([`${START},"1`]), "not valid CSV"],
    [csv([...hourly, `${START},9`]), "0.csv:26: repeats the time of line 2"],
  ])("fault %# is refused with its cause", async (content, words) => {
    await expect(read(content)).rejects.toThrow(words);
  });
});

describe("gaps", () => {
  test.each([
    ["a missing row", rows(60, count(24)).toSpliced(5, 1)],
    ["an empty cell", rows(60, count(24).with(5, ""))],
    ["n/a", rows(60, count(24).with(5, "N/A"))],
  ])("%s is a gap, and never zero or the value before", async (_, lines) => {
    const timeline = await read(csv(lines));
    expect(gapsOf(timeline)).toEqual([[300, 360]]);
    expect(onSteps(timeline, utcDay(5))).toBeUndefined();
  });

  test("a short file with most rows missing is not taken for a coarse one", async () => {
    const lines = [0, 60, 180, 300].map((minute) => `${at(minute)},1`);
    expect(gapsOf(await read(csv(lines))).flat()).toEqual([120, 180, 240, 300]);
  });

  test("the last row lasts one interval and no longer", async () => {
    expect(onSteps(await read(csv(rows(60, count(23)))), utcDay(5))).toBeUndefined();
  });

  test("a change of resolution is no gap, and hides none", async () => {
    const lines = [...rows(60, count(48)), ...rows(15, count(30), at(2880))];
    expect(gapsOf(await read(csv(lines)))).toEqual([]);
    expect(gapsOf(await read(csv(lines.toSpliced(70, 3))))).toEqual([[3210, 3255]]);
  });

  test("stamps that wander by seconds leave no gap", async () => {
    expect(gapsOf(await read(csv(count(40).map((index) => `${at(index * 5 + (index % 3) / 20)},1`))))).toEqual([]);
  });

  test("files join in any order, and may overlap only where they agree", async () => {
    const lines = rows(60, count(24));
    expect(onSteps(await read(csv(lines.slice(10)), csv(lines.slice(0, 12))), utcDay(60))).toEqual(count(24));
    await expect(read(csv(lines), csv(rows(60, [7, 7])))).rejects.toThrow("1.csv:2: covers the same time as 0.csv:2");
  });
});

describe("resampling", () => {
  test("a coarser series is held, and a finer one averaged", async () => {
    expect(onSteps(await read(csv(rows(720, [0.1, 0.7]))), utcDay(60))).toEqual(
      count(24).map((hour) => (hour < 12 ? 0.1 : 0.7)),
    );
    expect(onSteps(await read(csv(rows(15, count(96)))), utcDay(20)).slice(0, 3)).toEqual([0.25, 1.5, 2.75]);
  });

  test("energy is kept at any resolution and step", async () => {
    const minutes = fc.constantFrom(4, 5, 12, 15, 20, 60);
    await fc.assert(
      fc.asyncProperty(
        minutes,
        minutes,
        fc.array(fc.integer({ min: -99, max: 99 }), { minLength: 1 }),
        async (resolution, step, cycle) => {
          const values = count(1440 / resolution).map((index) => cycle[index % cycle.length]);
          const energy = (all, length) => all.reduce((sum, kw) => sum + kw * length, 0);
          expect(energy(onSteps(await read(csv(rows(resolution, values))), utcDay(step)), step)).toBeCloseTo(
            energy(values, resolution),
            6,
          );
        },
      ),
      { seed: 1, numRuns: 40 },
    );
  });

  // Each value is the count of hours since Berlin's 25 October began. The 26th has 25 hours.
  const reading = read(csv(rows(60, count(100), "2025-10-24T22:00:00Z")));
  const berlin = (date) => localDay(date, "Europe/Berlin", 60);

  test("an earlier day never reaches into a 25-hour day", async () => {
    expect(earlierBySun(await reading, berlin("2025-10-26"), 1)).toEqual([...count(24), 0]);
    expect(earlierByClock(await reading, berlin("2025-10-26"), 1)).toEqual(count(24).toSpliced(2, 0, 2));
  });

  test("after a clock change, the sun and the clock differ by an hour", async () => {
    expect(earlierBySun(await reading, berlin("2025-10-27"), 2)[12]).toBe(13);
    expect(earlierByClock(await reading, berlin("2025-10-27"), 2)[12]).toBe(12);
  });
});
