import { mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Event } from "@sunshift/contracts";
import fc from "fast-check";
import { digest, nextEntry } from "./chain.ts";
import { entryLine, parseLog } from "./lines.ts";
import { MAX_LOG_BYTES, readLogFile, writeLogFile } from "./log-file.ts";

const an = ($case, value = {}) => Event.create({ body: { $case, value } });
const chain = (events, timeMs = 1000) =>
  events.reduce((entries, event) => entries.concat(nextEntry(entries.at(-1), event, timeMs, timeMs / 8)), []);
const events = [
  an("runStarted", { format: 1 }),
  an("stepMeasured", { step: 7, baseLoadKw: 8.5 }),
  an("setpointsIssued", { step: 7 }),
  an("runFinished"),
];
const entries = chain(events);
const lines = entries.map(entryLine);

let folder = "";
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "sunshift-log-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

function saved(text) {
  writeFileSync(join(folder, "day.log"), text);
  return join(folder, "day.log");
}

test("a log comes back as it was written, and replaces an earlier one", async () => {
  const file = saved(lines[0]);
  await writeLogFile(file, entries);
  expect(await readLogFile(file)).toEqual(entries);
  expect(readdirSync(folder)).toEqual(["day.log"]);
});

test("a mark, CRLF, spaces and the order of keys make no difference", async () => {
  const reordered = lines.map((line) =>
    JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(line)).reverse())).replaceAll(",", ", "),
  );
  expect(await readLogFile(saved(`\uFEFF${reordered.join("\r\n")}\r\n\r\n`))).toEqual(entries);
});

test("the digest ignores the clock and the sign of zero, and nothing else", () => {
  const of = (energyKwh, timeMs) => digest(chain([an("stepMeasured", { energyKwh })], timeMs));
  expect(of([-0], 5)).toBe(of([0], 6));
  expect(of([1e-12], 5)).not.toBe(of([0], 5));
});

test.each([
  ["a changed value", lines.with(1, lines[1].replace("8.5", "8.6")), "event 2 (StepMeasured, step 7): it was changed"],
  [
    "a changed time",
    lines.with(2, lines[2].replace(":1000", ":1001")),
    "event 3 (SetpointsIssued, step 7): it was changed",
  ],
  [
    "an unknown field",
    lines.with(1, lines[1].replace('"step"', '"note":1,"step"')),
    "event 2 (StepMeasured, step 7): it holds a field",
  ],
  [
    "a missing line",
    lines.toSpliced(2, 1),
    "event 3: it is missing or out of order: line 3, after event 2 (StepMeasured, step 7),",
  ],
  ["a missing first line", lines.slice(1), "event 1: it is missing"],
  ["a ruined first line", lines.with(0, "oops"), "event 1: line 1 is cut off or is not an entry"],
  ["swapped lines", [lines[0], lines[2], lines[1], lines[3]], "event 2: it is missing or out of order"],
  ["a repeated line", lines.toSpliced(2, 0, lines[1]), "event 3: a line was added or repeated"],
  ["a line after the end", [...lines, "null"], "event 5: line 5, after event 4 (RunFinished),"],
  [
    "a missing end",
    lines.slice(0, 3),
    "event 4: it is missing: the log is cut off after event 3 (SetpointsIssued, step 7)",
  ],
  ["a cut in the first line", [lines[0].slice(0, 20)], "event 1: line 1 is cut off"],
])("%s is a mismatch", async (_, damaged, message) => {
  await expect(readLogFile(saved(damaged.join("\n")))).rejects.toMatchObject({
    name: "ReplayMismatch",
    message: expect.stringContaining(message),
  });
});

test("whichever character is changed, its line is named", () => {
  const change = fc.record({ line: fc.nat(3), place: fc.nat(), character: fc.constantFrom(...'x7{"-,') });
  fc.assert(
    fc.property(change, ({ line, place, character }) => {
      const changed = [...lines[line]].with(place % lines[line].length, character).join("");
      fc.pre(changed !== lines[line] && !changed.includes('"format":7'));
      expect(() => parseLog("day.log", lines.with(line, changed).join("\n"))).toThrow(
        new RegExp(`fails at event ${line + 1}\\b`),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  ["an absent file", () => join(folder, "none.log"), "cannot be read"],
  ["a folder", () => folder, "is not a Sunshift log"],
  ["an empty file", () => saved(""), "is not a Sunshift log"],
  ["other JSON", () => saved('{"site":"a"}\n'), "is not a Sunshift log"],
  ["a newer format", () => saved(lines[0].replace('"format":1', '"format":2,"new":1')), "has format 2"],
  [
    "a file beyond the limit",
    () => {
      const file = saved(lines[0]);
      truncateSync(file, MAX_LOG_BYTES + 1);
      return file;
    },
    "256 MiB",
  ],
])("%s is bad input", async (_, file, message) => {
  await expect(readLogFile(file())).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});

test("a log is not written over another kind of file, or into a missing folder", async () => {
  const file = saved("version: 1\n");
  await expect(writeLogFile(file, entries)).rejects.toThrow("is left alone");
  expect(readFileSync(file, "utf8")).toBe("version: 1\n");
  await expect(writeLogFile(join(folder, "no", "day.log"), entries)).rejects.toThrow("cannot be written here");
});
