import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const root = join(__dirname, "../..");
const CLOCK = "export const now = Date.now();";

const refused = [
  ["services/trigger/src/clock.ts", CLOCK, "reads no clock"],
  ["services/optimiser/src/answer.ts", "export const now = new Date();", "reads no clock"],
  ["packages/physics/src/deep/clock.ts", CLOCK, "reads no clock"],
  ["packages/planner/src/timed.ts", "export const now = performance.now();", "counted work"],
  ["services/adjuster/src/dice.ts", "export const dice = Math.random();", "seededRandom"],
  ["packages/simulator/src/dice.ts", "export const dice = Math.random;", "seededRandom"],
  ["services/ingest/src/zone.ts", "export const zone = process.env.TZ;", "only events"],
  ["services/ingest/src/global.ts", "export const now = globalThis.Date;", "only events"],
  ["packages/run/src/timer.ts", "setTimeout(() => 1, 1);", "no timer"],
  ["packages/validator/src/file.ts", 'export { readFileSync } from "node:fs";', "Node.js"],
  ["services/trigger/src/named.ts", 'export { adjuster } from "@sunshift/adjuster";', "never import each other"],
  ["services/trigger/src/path.ts", 'import "../../ingest/src/index.ts";', "never import each other"],
  ["services/optimiser/src/thread.ts", 'import "@sunshift/trigger";', "never import each other"],
];

const allowed = [
  ["services/optimiser/src/solver.ts", CLOCK],
  ["packages/host/src/clock.ts", CLOCK],
  ["services/trigger/src/clock.test.ts", CLOCK],
  [
    "services/trigger/src/pure.ts",
    'import "@sunshift/run";\nimport "./trigger.ts";\nexport const most = Math.max(1, 2);',
  ],
];

let findings = [];

beforeAll(() => {
  const folder = mkdtempSync(join(tmpdir(), "sunshift-"));
  for (const path of ["biome.json", ".gitignore", "scripts/lint"]) {
    cpSync(join(root, path), join(folder, path), { recursive: true });
  }
  for (const [path, code] of [...refused, ...allowed]) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), `${code}\n`);
  }
  const biome = join(root, "node_modules/@biomejs/biome/bin/biome");
  const { stderr } = spawnSync(process.execPath, [biome, "lint", "--max-diagnostics=none", "--colors=off"], {
    cwd: folder,
    encoding: "utf8",
  });
  findings = stderr.split(/^(?=\S)/m);
  rmSync(folder, { recursive: true });
});

const findingsIn = (path) => findings.filter((finding) => finding.startsWith(`${path}:`)).join("\n");

test.each(refused)("lint refuses %s with: %s", (path, _code, advice) => {
  expect(findingsIn(path)).toContain(advice);
});

test.each(allowed)("lint allows %s", (path) => {
  expect(findingsIn(path)).toBe("");
});
