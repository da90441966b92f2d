import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { intervalsIn, readSeries, readSeriesFile } from "./index.ts";
import { Records } from "./records.ts";

const BERLIN = { timeZone: "Europe/Berlin" };
const PRICE = { as: "price" };
const COUNTER = { counter: true, unit: "kWh" };
const read = (texts, options = {}) =>
  readSeries(
    [texts].flat().map((text) => ({ name: "f", bytes: Buffer.from(text) })),
    { as: "power", ...options },
  );
const valuesIn = ({ timeline }) => [...intervalsIn(timeline)].map(({ value }) => value && Number(value.toFixed(6)));
const valuesOf = async (texts, options = {}) => valuesIn(await read(texts, options));
const startOf = ({ timeline }) => new Date(timeline.startMs[0]).toISOString().slice(0, 16);
const hourly = (name, values) =>
  [`at,${name}`, ...values.map((value, hour) => `${new Date(Date.UTC(2025, 5, 1, hour)).toISOString()},${value}`)].join(
    "\n",
  );

describe("markets", () => {
  const entsoe = (rows, mark = "") =>
    [["MTU (CET/CEST)", "Area", "Sequence", "Day-ahead Price (EUR/MWh)"], ...rows]
      .map((cells) => cells.map((cell) => `${mark}${cell}${mark}`).join())
      .join("\n");

  test.each(['"', ""])("the bar in an ENTSO-E area is no separator, quoted by [%s]", async (mark) => {
    const rows = [
      ["30/03/2025 01:45:00 (CET) - 30/03/2025 03:00:00 (CEST)", "BZN|FR", "Without Sequence", 10],
      ["30/03/2025 03:00:00 (CEST) - 30/03/2025 03:15:00", "BZN|FR", "Without Sequence", 20],
    ];
    const series = await read(entsoe(rows, mark), PRICE);
    expect([startOf(series), ...valuesIn(series)]).toEqual(["2025-03-30T00:45", 0.01, 0.02]);
  });

  test("a second auction is left out wherever it begins, and days with one auction stay", async () => {
    const at = (hour) => new Date(Date.UTC(2025, 5, 1, hour)).toISOString().slice(0, 16).replace("T", " ");
    const row = (hour, sequence, price) => [`${at(hour)} - ${at(hour + 1)}`, "BZN|AT", sequence, price];
    const rows = Array.from({ length: 250 }, (_, hour) => row(hour, "Without Sequence", 10));
    const text = entsoe([...rows, row(250, "Sequence 2", 99), row(250, "Sequence 1", 20)]);
    expect(await valuesOf(text, PRICE)).toEqual([...rows.map(() => 0.01), 0.02]);
  });

  test("a last row that spans the skipped hour lasts one interval", async () => {
    const text = "MTU (CET/CEST),EUR/MWh\n30.03.2025 00:00 - 30.03.2025 01:00,1\n30.03.2025 01:00 - 30.03.2025 03:00,2";
    expect((await read(text, PRICE)).timeline.endMs[1]).toBe(Date.UTC(2025, 2, 30, 1));
  });

  test("Nord Pool is in Central European time and per MWh, wherever the site is", async () => {
    const text = "Delivery Start (CET);Delivery End (CET);FI Price (EUR)\n01.06.2025 00:00:00;01.06.2025 01:00:00;10.5";
    const series = await read(text, { ...PRICE, siteTimeZone: "Europe/Helsinki" });
    expect([startOf(series), ...valuesIn(series)]).toEqual(["2025-05-31T22:00", 0.0105]);
  });

  test("hours may be written as 02 - 03", async () => {
    const rows = ["01 - 02;10", "02\u00a0-\u00a003;20", "02 - 03;30", "03 - 04;40"].map((row) => `25-10-2020;${row}`);
    const series = await read(["Prices in EUR/MWh", ";Hours;SYS", ...rows].join("\n"), { ...PRICE, ...BERLIN });
    expect([startOf(series), ...valuesIn(series)]).toEqual(["2020-10-24T23:00", 0.01, 0.02, 0.03, 0.04]);
  });

  test.each(["c€/kWh", "€c/kWh", "GBp/kWh", "snt/kWh", "gr/kWh"])("%s is in hundredths", async (unit) => {
    expect(await valuesOf(hourly(`Price (${unit})`, [5, 6]), PRICE)).toEqual([0.05, 0.06]);
  });

  test("consumption is no price, and its cost is no power", async () => {
    await expect(read(hourly("Consumption (kWh)", [1, 2]), PRICE)).rejects.toThrow("names no unit of price");
    expect(await valuesOf(hourly("Consumption (kWh),Cost (p)", ["1,30", "2,60"]))).toEqual([1, 2]);
  });
});

describe("a zone that the file states", () => {
  const SITE = { siteTimeZone: "Europe/Berlin" };
  const file = (head, cell = "") => `${head},kW\n2025-06-01 10:00${cell},1\n2025-06-01 11:00${cell},2`;

  test.each([
    [file("HourUTC"), "10:00"],
    [file("Time zone: UTC\nTime"), "10:00"],
    [file("Time,Timezone", ",Europe/London"), "09:00"],
  ])("wins over the site's: %j", async (text, clock) => {
    expect(startOf(await read(text, SITE))).toBe(`2025-06-01T${clock}`);
  });

  test.each(["Time (UTC+05:30)", "Time (AEST)"])("%s is never read as Berlin's", async (name) => {
    await expect(read(file(name), SITE)).rejects.toThrow("the key timeZone");
    expect(startOf(await read(file(name), { ...SITE, timeZone: "Asia/Kolkata" }))).toBe("2025-06-01T04:30");
  });

  test("CET may or may not change in summer", async () => {
    expect((await read(file("Time (CET)"), SITE)).warnings).toEqual([expect.stringContaining("whose clocks change")]);
    await expect(read(file("Time (CET)"), { siteTimeZone: "Europe/London" })).rejects.toThrow("never is");
  });
});

describe("portals", () => {
  test("a time may be marked DST", async () => {
    const rows = ["01:00:00 DST,1", "02:00:00 DST,2", "02:00:00,3", "03:00:00,4"].map((row) => `2024-10-27 ${row}`);
    const series = await read(["Period,Yield (kWh)", ...rows].join("\n"), BERLIN);
    expect([startOf(series), ...valuesIn(series)]).toEqual(["2024-10-26T23:00", 1, 2, 3, 4]);
  });

  test("quoted thousands are told by the hundreds beside them", async () => {
    expect(await valuesOf(hourly("Wh", ['"1,250"', 900]))).toEqual([1.25, 0.9]);
    await expect(read(hourly("Wh", ['"1,250"', 2]))).rejects.toThrow("decimal: point");
  });

  test("a state of 0 stands until it changes", async () => {
    const rows = ["18:00:03Z,20", "18:00:33Z,9", "18:01:03Z,0", "23:50:07Z,4"].map((row) => `2025-06-01T${row}`);
    expect(await valuesOf(["last_changed,state", ...rows].join("\n"), { unit: "kW" })).toEqual([20, 9, 0, 4]);
  });

  test("files in two units may overlap", async () => {
    const file = (unit, value) => `at,${unit}\n2025-06-01T00:00Z,${value}\n2025-06-01T00:05Z,${value}`;
    expect(await valuesOf([file("kW", 1.2), file("kWh", 0.1)])).toEqual([1.2, 1.2]);
  });

  test("one missing hour of power is filled with a warning, but not two, and no price", async () => {
    const series = await read(hourly("kW", [1, 2, 3, 4, 5, "", "", 8]).replace(/\n.*,3\n/, "\n"));
    expect(valuesIn(series)).toEqual([1, 2, 2, 4, 5, null, 8]);
    expect(series.warnings).toContainEqual(expect.stringContaining("the gap from 2025-06-01T02:00"));
    expect(await valuesOf(hourly("EUR/kWh", [1, "", 3]), PRICE)).toEqual([1, null, 3]);
  });
});

describe("counters", () => {
  test.each([
    [[1000, 1001, 1002, 1003, 90000, 1005, 1006], "high reading is left out"],
    [[1000, 1001, 1002, 1003, 90000, 90001, 90002], "the jump is left out"],
    [[1000, 1001, 1002, 0, 0.1, 1001.9, 1002.9], "low readings are left out"],
  ])("%j books no total", async (readings, words) => {
    const series = await read(hourly("state", readings), COUNTER);
    expect(new Set(valuesIn(series))).toEqual(new Set([1, ...(readings.includes(0) ? [null] : [])]));
    expect(series.warnings).toContainEqual(expect.stringContaining(words));
  });

  test("a machine that starts after long standby is booked", async () => {
    const standby = Array.from({ length: 40 }, (_, hour) => 100 + hour / 100);
    const values = await valuesOf(hourly("state", [...standby, 150.39, 200.39, 200.4]), COUNTER);
    expect(values.slice(-3)).toEqual([50, 50, 0.01]);
  });

  test("a total that is not declared is noticed across a reset, and the mend is named as it is typed", async () => {
    const text = hourly("kWh", [9000, 9001, 9002, 9003, 9004, 9005, 9006, 1, 2]);
    await expect(read(text)).rejects.toThrow("set counter: true; if not, counter: false.");
    await expect(read(text, { naming: "flag" })).rejects.toThrow("set --counter; if not, --no-counter.");
    const day = [0, 1, 3, 6, 10, 15, 19, 22, 24, 25, 25];
    expect((await read(hourly("kWh", [...day, ...day, ...day]))).warnings.join()).toContain("counter: true");
  });
});

describe("limits", () => {
  const overLimitBytes = 500 * 2 ** 20 + 1;

  test("a file over 500 MB is refused, on disk or in memory", async () => {
    const folder = mkdtempSync(join(tmpdir(), "series-"));
    const path = join(folder, "large.csv");
    writeFileSync(path, "");
    truncateSync(path, overLimitBytes);
    await expect(readSeriesFile(path).finally(() => rmSync(folder, { recursive: true }))).rejects.toThrow("500 MB");
    await expect(readSeries([{ name: "f", bytes: new Uint8Array(overLimitBytes) }], PRICE)).rejects.toThrow("500 MB");
  });

  test("the 8,000,000th row is the last", () => {
    const records = new Records(["f"], 8_000_000);
    records.length = 7_999_999;
    records.add(0, 1, 1, 1);
    expect(() => records.add(1, 2, 1, 2)).toThrow("f: takes the series over the limit of 8000000 rows");
  });
});
