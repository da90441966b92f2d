import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { chmod, lchown, mkdir, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { messageOf } from "@sunshift/errors";
import { StartFailure } from "./child.ts";
import { POSTGRES_USER } from "./postgres-install.ts";
import { HAS_PROC } from "./process-table.ts";

export const ROLE = "sunshift";

/**
 * How to run a Postgres program on a folder. The unprivileged user may be barred from the folder's parents, which
 * must stay private. But a child enters its working folder before it gives up root, and can name it through /proc.
 */
export function runIn(folder: string) {
  return {
    args: ["-D", POSTGRES_USER && HAS_PROC ? "/proc/self/cwd" : folder],
    // The locale keeps the log, which is read for readiness, in English.
    spawn: { cwd: folder, env: { LC_ALL: "C" }, ...POSTGRES_USER },
  };
}

/** The folder itself goes last, so that a pass that was cut short is made again. */
async function handOver(folder: string): Promise<void> {
  await chmod(folder, 0o700);
  if (POSTGRES_USER === undefined || (await stat(folder)).uid === POSTGRES_USER.uid) return;
  for (const path of [...(await readdir(folder, { recursive: true })), "."]) {
    await lchown(join(folder, path), POSTGRES_USER.uid, POSTGRES_USER.gid);
  }
}

/** Works in a draft folder, so that a database is either whole or absent. */
async function create(binDir: string, draft: string, folder: string, password: string): Promise<void> {
  const fresh = join(draft, "data");
  await rm(draft, { recursive: true, force: true });
  await mkdir(fresh, { recursive: true, mode: 0o700 });
  try {
    await writeFile(join(draft, "password"), password, { mode: 0o600 });
    await handOver(draft);
    const { args, spawn } = runIn(fresh);
    const flags = [`--username=${ROLE}`, "--pwfile=../password", "--auth=scram-sha-256", "--encoding=UTF8"];
    await promisify(execFile)(join(binDir, "initdb"), [...args, ...flags, "--locale=C"], spawn);
    await rename(fresh, folder);
  } catch (thrown) {
    throw new StartFailure(`postgres could not make its database in ${folder}: ${messageOf(thrown)}`);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** The database's own folder under `dataDir`: made on first use, and given back to its user after a restore. */
export async function prepareFolder(binDir: string, dataDir: string, password: string): Promise<string> {
  const folder = join(dataDir, "data");
  if (!existsSync(folder)) await create(binDir, join(dataDir, "draft"), folder, password);
  await handOver(folder);
  return folder;
}
