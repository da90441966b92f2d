import { join } from "node:path";
import { nextEntry, writeLogFile } from "@sunshift/log";
import { folderWith, json, sunshift } from "../e2e/workshop.ts";
import { FORMAT_1, storedEvents } from "./stored.ts";

/** The stored day after `change`, under a hash chain that is sound again. */
async function rechained(change) {
  const events = storedEvents(FORMAT_1);
  change(events.map(({ body }) => body));
  const entries = [];
  for (const event of events) entries.push(nextEntry(entries.at(-1), event, 0, 0));
  const folder = folderWith();
  await writeLogFile(join(folder, "day.log"), entries);
  return folder;
}

function asIfEveryAlgorithmHadChanged([started]) {
  for (const algorithm of started.value.algorithms) algorithm.version = 0;
}

test.each(["replay day.log", "replay day.log --verify"])("%s gives the day that format 1 recorded", (line) => {
  const day = json(folderWith({ "day.log": FORMAT_1.text }), line);
  expect([day.digest, day.cost.total]).toEqual([FORMAT_1.digest, FORMAT_1.totalCost]);
  expect([day.orders[0].finishedOnTime, day.breakdowns.length, day.reschedules.length]).toEqual([10, 5, 6]);
});

test("it still verifies once every algorithm has moved on, and says what was only validated", async () => {
  const day = json(await rechained(asIfEveryAlgorithmHadChanged), "replay day.log --verify");
  expect(day.cost.total).toBe(FORMAT_1.totalCost);
  expect(day.warnings.filter((warning) => warning.includes("validated, not recomputed"))).toHaveLength(6);
});

test("a copy with one changed reading fails at that event", () => {
  const lines = FORMAT_1.text.split("\n");
  const at = lines.findIndex((line, at) => at > 100 && line.includes('"baseLoadKw":2'));
  const tampered = lines.with(at, lines[at].replace('"baseLoadKw":2', '"baseLoadKw":1'));
  const { status, stdout, stderr } = sunshift(folderWith({ "day.log": tampered.join("\n") }), "replay day.log");
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toContain(`fails at event ${at + 1} `);
});

test.each([
  ["as recorded", () => undefined],
  ["all changed", asIfEveryAlgorithmHadChanged],
])("a forged setpoint under a mended hash chain fails, with the algorithms %s", async (_, age) => {
  let sequence = 0;
  const folder = await rechained((bodies) => {
    age(bodies);
    sequence = bodies.findIndex(({ $case, value }) => $case === "setpointsIssued" && value.step === 3) + 1;
    bodies[sequence - 1].value.setpoints.batteryKw[0] = 500;
  });
  const { status, stderr } = sunshift(folder, "replay day.log --verify");
  expect(status).toBe(1);
  expect(stderr).toContain(`fails at event ${sequence} `);
});
