// Installs the workspace with a pinned pnpm, unless what is installed already matches the lockfile.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { envForLocalInstall } from "./npm-env.js";

// pnpm 11 needs Node 22, and Node 20's corepack rejects current signatures.
const PNPM = "pnpm@10.34.9";

const root = new URL("..", import.meta.url);
const wanted = new URL("pnpm-lock.yaml", root);
const installed = new URL("node_modules/.pnpm/lock.yaml", root);

if (!existsSync(installed) || readFileSync(installed, "utf8") !== readFileSync(wanted, "utf8")) {
  const { status } = spawnSync("npx", ["--yes", PNPM, "install", "--frozen-lockfile", "--prod=false"], {
    cwd: fileURLToPath(root),
    // Standard output is kept for the command that follows.
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
    env: { ...envForLocalInstall(), CI: "true" },
  });
  process.exit(status ?? 1);
}
