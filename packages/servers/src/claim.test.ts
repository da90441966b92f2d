import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { claimFolder, FolderInUse } from "./claim.ts";

let folder = "";
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "sunshift-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

test("a claim keeps others out until it is given up", () => {
  const release = claimFolder(folder, "up", process.pid);
  expect(() => claimFolder(folder, "up", process.pid)).toThrow(new FolderInUse(folder, process.pid));
  release();
  claimFolder(folder, "up", process.pid);
});

test("a claim is stale once its process id belongs to another process", () => {
  const claims = join(folder, "locks/up");
  mkdirSync(claims, { recursive: true });
  for (const name of [`${process.ppid}_before-a-reboot`, "0_x", "junk"]) writeFileSync(join(claims, name), "");
  claimFolder(folder, "up", process.pid);
  expect(readdirSync(claims).map((name) => Number.parseInt(name, 10))).toEqual([process.pid]);
});
