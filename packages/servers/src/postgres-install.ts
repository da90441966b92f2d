import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { ServerUnavailable } from "./binaries.ts";

/** Postgres refuses to run as root, so root runs it as the customary unprivileged id, which needs no account. */
export const POSTGRES_USER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

const Links = z.array(z.object({ source: z.string(), target: z.string() }));

function isOpenToAll(folder: string): boolean {
  const parent = dirname(folder);
  return (fs.statSync(folder).mode & 0o001) !== 0 && (parent === folder || isOpenToAll(parent));
}

/** npm packages cannot hold links, so this one lists those that its libraries need. False if they cannot be made. */
function linkLibraries(packageDir: string): boolean {
  const links = Links.parse(JSON.parse(fs.readFileSync(join(packageDir, "native/pg-symlinks.json"), "utf8")));
  return links.every(({ source, target }) => {
    try {
      fs.symlinkSync(basename(source), join(packageDir, target));
      return true;
    } catch {
      return fs.existsSync(join(packageDir, target));
    }
  });
}

/** Copies what is missing, so a copy that was cut short, or thinned by a cleaner of old files, is mended. */
function copyMissing(from: string, to: string): void {
  fs.mkdirSync(to, { recursive: true });
  fs.chmodSync(to, 0o755);
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) copyMissing(source, target);
    if (!entry.isFile() || fs.existsSync(target)) continue;
    const draft = `${target}.${process.pid}`;
    fs.copyFileSync(source, draft);
    fs.chmodSync(draft, 0o755);
    fs.renameSync(draft, target);
  }
}

function copyOut(packageDir: string): string {
  const parent = POSTGRES_USER && !isOpenToAll(fs.realpathSync(tmpdir())) ? "/tmp" : tmpdir();
  const release = createHash("sha256").update(fs.readFileSync(join(packageDir, "package.json")));
  const copy = join(parent, `sunshift-postgres-${process.getuid?.()}-${release.digest("hex").slice(0, 12)}`);
  fs.mkdirSync(copy, { recursive: true, mode: 0o755 });
  // Anyone can foresee the name, and what is in the folder gets run.
  const found = fs.lstatSync(copy);
  if (!found.isDirectory() || found.uid !== process.getuid?.() || (found.mode & 0o022) !== 0) {
    throw new ServerUnavailable("postgres", `Postgres is not run from ${copy}, as others can change it. Remove it.`);
  }
  fs.chmodSync(copy, 0o755);
  copyMissing(join(packageDir, "native"), join(copy, "native"));
  if (linkLibraries(copy)) return copy;
  throw new ServerUnavailable("postgres", `Postgres cannot run: its libraries could not be linked in ${copy}.`);
}

/** The folder of binaries that can be run: the package's own, or a copy where that is out of reach or read-only. */
export function runnableBinaries(packageDir: string): string {
  const isInReach = POSTGRES_USER === undefined || isOpenToAll(join(packageDir, "native/bin"));
  return join(isInReach && linkLibraries(packageDir) ? packageDir : copyOut(packageDir), "native/bin");
}
