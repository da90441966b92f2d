import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { openJournal } from "./journal.ts";

const folder = mkdtempSync(join(tmpdir(), "sunshift-"));
afterAll(() => rmSync(folder, { recursive: true }));

const quiet = (warning) => {
  throw new Error(warning);
};

function written(name) {
  const path = join(folder, name);
  const journal = openJournal(path, quiet);
  for (const solveMs of [0, 1, 2]) journal.note(`key${solveMs}`, { solveMs });
  return { path, text: readFileSync(path, "utf8") };
}

test("cut off anywhere, it keeps every whole record and takes new ones", () => {
  const { path, text } = written("torn");
  const property = fc.property(fc.nat(text.length), (length) => {
    const kept = text.slice(0, length);
    writeFileSync(path, kept);
    openJournal(path, quiet).note("new", { solveMs: 9 });
    const journal = openJournal(path, quiet);
    expect(journal.find("new")).toEqual({ solveMs: 9 });
    for (const solveMs of [0, 1, 2]) {
      expect(journal.find(`key${solveMs}`)).toEqual(kept.includes(`:${solveMs}}]`) ? { solveMs } : undefined);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("a changed record, and any record of another version, is not served", () => {
  const { path, text } = written("changed");
  writeFileSync(path, text.replace('"solveMs":1', '"solveMs":7'));
  expect(["key0", "key1"].map(openJournal(path, quiet).find)).toEqual([{ solveMs: 0 }, undefined]);
  writeFileSync(path, text.replace("journal 1", "journal 12"));
  expect(openJournal(path, quiet).find("key0")).toBeUndefined();
});

test("another file is refused and left alone", () => {
  const path = join(folder, "site.yaml");
  writeFileSync(path, "version: 1\n");
  expect(() => openJournal(path, quiet)).toThrow("is not a backtest's journal");
  expect(() => openJournal(folder, quiet)).toThrow("is not a backtest's journal");
  expect(readFileSync(path, "utf8")).toBe("version: 1\n");
});

test("a place that cannot be written costs one warning", () => {
  const warnings = [];
  const journal = openJournal(join(written("file").path, "below"), (warning) => warnings.push(warning));
  journal.note("one", {});
  journal.note("two", {});
  journal.remove();
  expect(warnings).toEqual([expect.stringContaining("starts afresh")]);
});

test("it is removed", () => {
  const { path } = written("done");
  openJournal(path, quiet).remove();
  expect(existsSync(path)).toBe(false);
});
