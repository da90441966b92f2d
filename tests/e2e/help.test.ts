import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith, ROOT, sunshift } from "./workshop.ts";

const folder = folderWith();

test("every command's help has examples, which use only options that it lists", () => {
  const listing = sunshift(folder, "--help").stdout.split("\nCommands:\n")[1].split("\n\n")[0];
  const commands = listing.match(/(?<=^ {2})[a-z-]+/gm).filter((name) => name !== "help");
  expect(commands).toEqual(expect.arrayContaining(["plan", "up", "demo"]));
  for (const name of commands) {
    const { status, stdout } = sunshift(folder, `${name} --help`);
    const [usage, rest = ""] = stdout.split(/^Examples?:$/m);
    const examples = rest.match(new RegExp(`sunshift ${name}\\b[^|\\n]*`, "g")) ?? [];
    const listed = usage.match(/--[a-z-]+/g);
    const unknown = examples.flatMap((line) => line.match(/--[a-z-]+/g) ?? []).filter((flag) => !listed.includes(flag));
    expect([name, status, examples.length > 0, unknown]).toEqual([name, 0, true, []]);
  }
});

test("the notices hold the licences of what is bundled, and not of the tools that build it", () => {
  const notices = readFileSync(join(ROOT, "dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  for (const name of ["highs", "commander", "@grpc/grpc-js", "pino"]) expect(notices).toContain(`=\n${name} `);
  expect(notices).toMatch(/Copyright \(c\) \d+ HiGHS/);
  expect(notices).not.toContain("=\njest ");
});
