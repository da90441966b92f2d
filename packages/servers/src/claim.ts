import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { birthOf } from "./process-table.ts";

export class FolderInUse extends Error {
  override readonly name = "FolderInUse";
  readonly pid: number;

  constructor(folder: string, pid: number) {
    super(`${folder} is in use by process ${pid}. Stop that process, or choose another folder.`);
    this.pid = pid;
  }
}

/** A claim is an empty file whose name says it all, so none is ever seen half written. */
function claimName(pid: number): string {
  return `${pid}_${encodeURIComponent(birthOf(pid) ?? "ended")}`;
}

/** Throws if a running process holds this kind of claim on the folder. Claims of ended processes are cleared. */
export function refuseIfClaimed(folder: string, kind: string, exceptPid?: number): void {
  const claimsDir = join(folder, "locks", kind);
  mkdirSync(claimsDir, { recursive: true, mode: 0o700 });
  for (const name of readdirSync(claimsDir)) {
    const pid = Number.parseInt(name, 10);
    if (!(pid > 0 && birthOf(pid) !== undefined && name === claimName(pid))) {
      rmSync(join(claimsDir, name), { force: true });
    } else if (pid !== exceptPid) throw new FolderInUse(folder, pid);
  }
}

/**
 * Claims a folder for as long as a process runs, and returns how to give it up sooner. Each rival writes its own
 * claim before it looks for others, so two may both be refused but never both succeed.
 */
export function claimFolder(folder: string, kind: string, pid: number): () => void {
  refuseIfClaimed(folder, kind);
  const path = join(folder, "locks", kind, claimName(pid));
  const release = () => rmSync(path, { force: true });
  writeFileSync(path, "", { mode: 0o600 });
  try {
    refuseIfClaimed(folder, kind, pid);
  } catch (thrown) {
    release();
    throw thrown;
  }
  return release;
}
