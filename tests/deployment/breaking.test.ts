import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith, node, ROOT } from "../e2e/workshop.ts";

function git(cwd, ...args) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  execFileSync("git", [...identity, ...args], { cwd, env: { PATH: process.env.PATH }, stdio: "ignore" });
}

function writeFields(folder, fields) {
  writeFileSync(join(folder, "proto/a.proto"), `syntax = "proto3"; package a.v1; message A { ${fields} }`);
}

/** A repository with one commit for each list of fields. */
function history(...versions) {
  const folder = folderWith();
  mkdirSync(join(folder, "proto"));
  copyFileSync(join(ROOT, "buf.yaml"), join(folder, "buf.yaml"));
  git(folder, "init", "--initial-branch=main");
  for (const fields of versions) {
    writeFields(folder, fields);
    git(folder, "add", ".");
    git(folder, "commit", "--message=Change");
  }
  return folder;
}

function check(folder) {
  const { status, stdout } = node(folder, [join(ROOT, "scripts/breaking.js")]);
  return { passed: status === 0, against: /with (.*) \(/.exec(stdout)?.[1], deleted: stdout.includes("was deleted") };
}

test("a fresh clone is compared with its parent commit, and a change to it with origin/main", () => {
  const clone = folderWith();
  git(clone, "clone", history("int32 a = 1; int32 b = 2;", "int32 a = 1;"), ".");
  expect(check(clone)).toEqual({ passed: false, against: "the parent commit", deleted: true });
  writeFields(clone, "int32 a = 1; int32 c = 3;");
  expect(check(clone)).toEqual({ passed: true, against: "origin/main", deleted: false });
});

test("the newest release comes first, however many commits ago it was", () => {
  const folder = history("", "int32 a = 1;", "int32 b = 2;", "int32 b = 2; int32 c = 3;");
  git(folder, "tag", "v0.9.0", "HEAD~3");
  git(folder, "tag", "v0.10.0", "HEAD~2");
  expect(check(folder)).toEqual({ passed: false, against: "v0.10.0", deleted: true });
});
