// Fails if the contracts in the current folder break those of the last release. It needs no network.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const BUF = fileURLToPath(new URL("../node_modules/@bufbuild/buf/bin/buf", import.meta.url));

function gitLines(...args) {
  const { status, stdout } = spawnSync("git", args, { encoding: "utf8" });
  return status === 0 ? stdout.split("\n").filter(Boolean) : [];
}

const commitOf = (ref) => gitLines("rev-parse", "--verify", "--quiet", `${ref}^{commit}`)[0];
const contractsIn = (commit) => gitLines("ls-tree", "-r", "--name-only", commit, "--", "buf.yaml", "proto");

function findBaseline() {
  // In a fresh clone origin/main is the commit under test, and nothing breaks against itself.
  const underTest = gitLines("status", "--porcelain", "--", "proto").length === 0 ? commitOf("HEAD") : undefined;
  const releases = gitLines(
    "-c",
    "versionsort.suffix=-",
    "tag",
    "--list",
    "v*",
    "--merged",
    "HEAD",
    "--sort=-v:refname",
  );
  const candidates = [
    ...releases.map((tag) => [tag, commitOf(`refs/tags/${tag}`)]),
    // What others have since added to main is not something that this branch removed.
    ["origin/main", gitLines("merge-base", "HEAD", "origin/main")[0]],
    ["the last commit", commitOf("HEAD")],
    ["the parent commit", commitOf("HEAD~1")],
  ];
  return candidates.find(([, commit]) => commit && commit !== underTest && contractsIn(commit).includes("buf.yaml"));
}

const baseline = findBaseline();
if (baseline === undefined) {
  console.error("NOT CHECKED: this checkout has no earlier contracts to compare with. Fetch its history and tags.");
} else {
  const [name, commit] = baseline;
  console.log(`Comparing the contracts with ${name} (${commit.slice(0, 7)}).`);
  const folder = mkdtempSync(join(tmpdir(), "sunshift-contracts-"));
  try {
    for (const path of contractsIn(commit)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), execFileSync("git", ["show", `${commit}:./${path}`]));
    }
    const { status } = spawnSync(process.execPath, [BUF, "breaking", "--against", folder], { stdio: "inherit" });
    process.exitCode = status ?? 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
