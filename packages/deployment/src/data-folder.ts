import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "@sunshift/errors";
import { claimFolder, FolderInUse, guardianPid, removeIfKilled } from "@sunshift/servers";

const POLL_MS = 50;

/** Two that start at the same instant can each see the other's claim, so a refusal is checked again. */
const RIVAL_TRIES = 4;

/** The guardian of a deployment that was killed needs a few seconds to end its processes, which hold the ports. */
const GUARDIAN_TRIES = 400;

async function claim(dataDir: string, kind: string, pid: number, tries: number): Promise<() => void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return claimFolder(dataDir, kind, pid);
    } catch (thrown) {
      if (!(thrown instanceof FolderInUse) || attempt === tries) throw thrown;
      await sleep(POLL_MS * (0.5 + Math.random()));
    }
  }
}

/** Takes the folder for this process alone. Giving it up removes up.json, as does being killed. */
export async function holdFolder(dataDir: string): Promise<{ upFile: string; release(): void }> {
  const upFile = join(dataDir, "up.json");
  const releases: (() => void)[] = [];
  const release = () => {
    while (releases.length > 0) releases.pop()?.();
  };
  const removeUpFile = () => rmSync(upFile, { force: true });
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    releases.push(await claim(dataDir, "up", process.pid, RIVAL_TRIES));
    removeUpFile();
    releases.push(removeIfKilled(upFile));
    releases.push(await claim(dataDir, "guardian", guardianPid() ?? process.pid, GUARDIAN_TRIES), removeUpFile);
    mkdirSync(join(dataDir, "logs"), { recursive: true, mode: 0o700 });
    return { upFile, release };
  } catch (thrown) {
    release();
    if (thrown instanceof FolderInUse) throw thrown;
    const message = `cannot hold the data (${messageOf(thrown)}). Give --data a folder that you can write to.`;
    throw new InputError({ file: dataDir, message });
  }
}
