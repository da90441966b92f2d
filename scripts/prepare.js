// Builds before npm packs the project, which it also does to install it from a git URL.
import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = realpathSync(fileURLToPath(new URL("..", import.meta.url)));

/**
 * For a git URL, npm first runs `npm install` in a temporary clone. That run inherits `--global`, and so puts a link to
 * the clone in place of the folder that is about to be filled. The package would vanish with the clone.
 */
function undoLinkToClone() {
  const prefix = process.env.npm_config_global_prefix;
  if (prefix === undefined || !basename(root).startsWith("git-clone")) return;
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/sunshift");
  if (!existsSync(folder) || !lstatSync(folder).isSymbolicLink() || realpathSync(folder) !== root) return;
  unlinkSync(folder);
  mkdirSync(folder);
}

// That first run is followed by a second, and pnpm is what setup.js itself starts.
const isNested = process.env._PACOTE_NO_PREPARE_ || process.env.npm_config_user_agent?.startsWith("pnpm/");
if (!isNested) {
  undoLinkToClone();
  for (const script of ["scripts/setup.js", "scripts/build.js"]) {
    const { status } = spawnSync(process.execPath, [script], { cwd: root, stdio: ["ignore", 2, 2] });
    if (status !== 0) process.exit(status ?? 1);
  }
}
