import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { DATE, EAGER, folderWith, json, machines, sunshift, workshop } from "./workshop.ts";

const SIMULATE = `simulate site.yaml --date ${DATE} --policy eths`;
const folder = workshop({ machines: machines({ meanMinutesToFailure: 120, meanMinutesToRepair: 40 }), trigger: EAGER });

let day = {};
let lines = [];

beforeAll(() => {
  day = json(folder, `${SIMULATE} --log day.log`, { TZ: "UTC" });
  lines = readFileSync(join(folder, "day.log"), "utf8").trimEnd().split("\n");
});

const aloneIn = (entries) => folderWith({ "day.log": `${entries.join("\n")}\n` });

test("the day has breakdowns and reschedules to get wrong, and another seed gives another", () => {
  expect(Math.min(day.breakdowns.length, day.reschedules.length)).toBeGreaterThan(0);
  expect(json(folder, `${SIMULATE} --seed 2`).digest).not.toBe(day.digest);
});

test.each(["Asia/Kathmandu", "America/St_Johns"])("a host in %s gets the same digest", (TZ) => {
  expect(json(folder, SIMULATE, { TZ, LC_ALL: "tr_TR.UTF-8" }).digest).toBe(day.digest);
});

test("a host under load gets the same digest", () => {
  // Each stops by itself, should this process die before it can end them.
  const burn = "for (const end = Date.now() + 60_000; Date.now() < end; );";
  const burners = Array.from({ length: Math.min(4, availableParallelism()) }, () =>
    spawn(process.execPath, ["-e", burn], { stdio: "ignore" }),
  );
  try {
    expect(json(folder, SIMULATE).digest).toBe(day.digest);
  } finally {
    for (const burner of burners) burner.kill();
  }
});

test.each(["replay day.log", "replay day.log --verify"])("%s gives the same day from the log alone", (line) => {
  expect(json(aloneIn(lines), line, { TZ: "Asia/Tokyo" })).toEqual({ ...day, warnings: [] });
});

test("a changed event fails, and the first is named", () => {
  const changed = lines.map((line, at) => (at < 50 ? line : line.replace('"baseLoadKw":2', '"baseLoadKw":3')));
  const first = changed.findIndex((line, at) => line !== lines[at]) + 1;
  const { status, stdout, stderr } = sunshift(aloneIn(changed), "replay day.log --verify");
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(new RegExp(`^error: The log fails at event ${first} .*changed.*\n$`));
});

test.each([
  ["in the middle", () => 60],
  ["at the end", () => lines.length],
])("an event missing %s fails, and is named", (_where, sequenceOf) => {
  const sequence = sequenceOf();
  const { status, stderr } = sunshift(aloneIn(lines.toSpliced(sequence - 1, 1)), "replay day.log --verify");
  expect(status).toBe(1);
  expect(stderr).toContain(`event ${sequence}: it is missing`);
});
