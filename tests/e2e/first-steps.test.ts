import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DATE, folderWith, hourlyCsv, json, ROOT, sunshift, workshop } from "./workshop.ts";

describe("init", () => {
  const folder = folderWith();
  const read = (name) => readFileSync(join(folder, "plant", name), "utf8");
  let printed = "";
  beforeAll(() => {
    printed = sunshift(folder, "init plant").stdout;
  });

  test("writes the published schema, and a site whose order is met on a clock-change day", () => {
    const published = readFileSync(join(ROOT, "schema/site.schema.json"), "utf8");
    expect(JSON.parse(read("site.schema.json"))).toEqual(JSON.parse(published));
    expect(read("site.yaml")).toMatch(/^# yaml-language-server: \$schema=.\/site.schema.json\n/);
    expect(printed).toContain("sunshift backtest plant/site.yaml --from");
    const { orders, warnings } = json(folder, "simulate plant/site.yaml --date 2031-03-30");
    expect([orders[0].finishedOnTime, warnings]).toEqual([24, []]);
  });

  test("its comments plug in three files when followed to the letter", () => {
    const plugged = read("site.yaml")
      .replace(/(?:.*\n){4}.*YOUR PRICES: replace the four.*\n( *)# /, "$1")
      .replace(/.*\n.*YOUR METER: replace the line.*\n# /, "")
      .replace(/(?:.*\n){5}.*YOUR INVERTER: replace the five.*\n( *)# /, "$1");
    const csv = hourlyCsv(DATE, (hour) => (hour === 11 ? 1 : 0));
    const own = folderWith({ "site.yaml": plugged, "prices.csv": csv, "meter.csv": csv, "inverter.csv": csv });
    const keys = json(own, "check site.yaml").series.flatMap(({ key, understood }) => (understood ? key : []));
    expect(keys).toEqual(["grid.buyPerKwh", "baseLoadKw", "renewables[0].measuredKw"]);
  });

  test("replaces nothing, and follows no link", () => {
    const [own, linked] = [folderWith({ "site.schema.json": "mine" }), folderWith()];
    symlinkSync("elsewhere", join(linked, "site.yaml"));
    expect([sunshift(own, "init .").status, sunshift(linked, "init .").status]).toEqual([2, 2]);
    expect([readdirSync(own), readdirSync(linked)]).toEqual([["site.schema.json"], ["site.yaml"]]);
    expect(readFileSync(join(own, "site.schema.json"), "utf8")).toBe("mine");
  });
});

describe("series", () => {
  test("pipes minutes whole, with the right offsets over a clock change", () => {
    const timeAt = (minute) => Date.UTC(2025, 9, 20, 0, minute);
    const rows = Array.from({ length: 20_000 }, (_, at) => `${new Date(timeAt(at)).toISOString()},${at % 7}`);
    const folder = folderWith({ "a.csv": ["time,kw", ...rows].join("\n") });
    const { intervals } = json(folder, "series a.csv --as power --time-zone Europe/Berlin");
    const wrong = intervals.filter(
      ({ start, end, value }, at) =>
        Date.parse(start) !== timeAt(at) || Date.parse(end) !== timeAt(at + 1) || value !== at % 7,
    );
    expect([intervals.length, wrong]).toEqual([20_000, []]);
    expect(intervals[6 * 1440 + 59]).toMatchObject({
      start: "2025-10-26T02:59:00+02:00",
      end: "2025-10-26T02:00:00+01:00",
    });
  });

  test("shows what it understood, and a line with which check reads the same", () => {
    const rows = Array.from({ length: 24 }, (_, hour) => `25.06.2025 ${hour}:00;${hour === 12 ? "1.500,5" : "0,0"};7`);
    const folder = workshop({ baseLoadKw: "HERE" }, { "a,b.csv": ["Zeit;Last;Spannung", ...rows].join("\r\n") });
    const { stdout } = sunshift(folder, "series a,b.csv --as power --column last --unit W --time-zone Asia/Tokyo");
    expect(stdout).toMatch(/Range +2025-06-25T00:00:00\+09:00 to 2025-06-26T00:00:00\+09:00/);
    expect(stdout).toMatch(/Mean day +▁{24}██▁{22}\n/);

    const site = join(folder, "site.yaml");
    writeFileSync(site, readFileSync(site, "utf8").replace("HERE", stdout.trimEnd().split("\n").at(-1)));
    const load = json(folder, "check site.yaml").series.find(({ key }) => key === "baseLoadKw");
    expect([load.max, load.range.start]).toEqual([expect.closeTo(1.5005, 9), "2025-06-24T17:00:00+02:00"]);
  });

  test("has a flag for each key of a series file", () => {
    const { definitions } = JSON.parse(readFileSync(join(ROOT, "schema/site.schema.json"), "utf8"));
    const [, ...keys] = Object.keys(definitions.series.anyOf.at(-1).properties);
    const flags = keys.map((key) => `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`);
    const listed = sunshift(ROOT, "series --help").stdout.match(/(?<=^ {2})--[a-z-]+/gm);
    expect(listed.sort()).toEqual([...flags, "--as", "--json", "--no-counter"].sort());
  });

  test("names a flag, not a key, for what it cannot tell", () => {
    const folder = folderWith({ "a.csv": "time,kw\n2025-06-25 10:00,1\n2025-06-25 11:00,2\n" });
    const refusal = { status: 2, stdout: "", stderr: expect.stringContaining("--time-zone") };
    expect(sunshift(folder, "series a.csv --as power --json")).toEqual(refusal);
  });
});

describe("check", () => {
  test("lists the faults of the site file and of every series file together", () => {
    const changes = { stepMinutes: 7, grid: { buyPerKwh: { file: "a.csv" } }, baseLoadKw: { file: "b.csv" } };
    const { status, stderr } = sunshift(workshop(changes, { "a.csv": "nothing here" }), "check site.yaml");
    expect([status, stderr.match(/(?<=^error: )[\w.]+/gm)]).toEqual([2, ["site.yaml", "a.csv", "b.csv"]]);
  });

  test("shows each machine's work against the day", () => {
    const { stdout } = sunshift(workshop({ orders: [{ id: "a", product: "tile", quantity: 30 }] }), "check site.yaml");
    expect(stdout).toMatch(
      /saw +900 min +63% of the day +█{15}·{9}\n +oven +1,800 min +125% of the day +█{24} too much/,
    );
  });
});
