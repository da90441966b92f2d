import { cpSync } from "node:fs";
import { join } from "node:path";
import { DATE, node, ROOT, workshop } from "./workshop.ts";

const SCRIPT = `
import { InputError, plan, replay, simulate } from "sunshift";
const planned = await plan("site.yaml", { date: "${DATE}" });
const run = await simulate("site.yaml", { date: "${DATE}", log: "day.log" });
const replayed = await replay("day.log", { verify: true });
const refusal = await plan("none.yaml", { date: "${DATE}" }).catch((error) => error);
const file = refusal instanceof InputError && refusal.faults[0].file;
console.log(planned.orders[0].finishedOnTime, run.digest === replayed.digest, file);
`;

// Installed as a user has it, with nothing but the build.
const folder = workshop({}, { "good.mts": SCRIPT, "bad.mts": SCRIPT.replace("finishedOnTime", "onTime") });
for (const path of ["package.json", "dist"]) {
  cpSync(join(ROOT, path), join(folder, "node_modules/sunshift", path), { recursive: true });
}

test("a script can plan, simulate and replay, and then ends by itself", () => {
  expect(node(folder, ["--input-type=module", "-e", SCRIPT])).toEqual({
    status: 0,
    stdout: "10 true none.yaml\n",
    stderr: "",
  });
});

test("the declarations stand alone, and catch a misspelt field", () => {
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { stdout } = node(folder, [tsc, "--noEmit", "--strict", "--module", "nodenext", "good.mts", "bad.mts"]);
  expect(stdout).toMatch(/^bad\.mts.*'onTime' does not exist on type 'DayOrder'\.\n$/);
});
