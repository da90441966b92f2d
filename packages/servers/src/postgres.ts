import { readFile, rm, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findPostgresPackage } from "./binaries.ts";
import { startChild } from "./child.ts";
import { FolderInUse } from "./claim.ts";
import { freePort, LOOPBACK } from "./ports.ts";
import { prepareFolder, ROLE, runIn } from "./postgres-folder.ts";
import { runnableBinaries } from "./postgres-install.ts";
import { commandOf, HAS_PROC, isRunning, processesTitled, sendSignal } from "./process-table.ts";
import type { Server, ServerOptions } from "./server.ts";

export interface PostgresOptions extends ServerOptions {
  /** Set when the database is first made, and needed ever after. */
  password: string;
}

const ORPHANS_END_WITHIN_MS = 5000;
const POLL_MS = 20;

/** A busy backend outlives a killed postmaster, and its hold on shared memory keeps the next one from starting. */
async function endOrphans(clusterName: string): Promise<void> {
  let orphans = processesTitled(`postgres: ${clusterName}: `);
  for (const pid of orphans) sendSignal(pid, "SIGKILL");
  for (let waitedMs = 0; orphans.length > 0 && waitedMs < ORPHANS_END_WITHIN_MS; waitedMs += POLL_MS) {
    await sleep(POLL_MS);
    orphans = orphans.filter(isRunning);
  }
}

/** Postgres believes its pid file whenever some process has that id, even a dead or an unrelated one. */
async function clearStalePidFile(folder: string): Promise<void> {
  const path = join(folder, "postmaster.pid");
  const pid = Number.parseInt(await readFile(path, "utf8").catch(() => ""), 10);
  if (pid > 0 && isRunning(pid) && (!HAS_PROC || /^[^\0]*postgres\0/.test(commandOf(pid)))) {
    throw new FolderInUse(folder, pid);
  }
  await rm(path, { force: true });
}

/** Starts Postgres on loopback. Its url holds the password. */
export async function startPostgres({ password, onLine, signal, ...options }: PostgresOptions): Promise<Server> {
  const binDir = runnableBinaries(findPostgresPackage());
  const folder = await prepareFolder(binDir, resolve(options.dataDir), password);
  // The name shows in the title of every backend, and so tells this folder's from all others.
  const { dev, ino } = await stat(folder, { bigint: true });
  const clusterName = `sunshift-${dev}-${ino}`;
  await clearStalePidFile(folder);
  await endOrphans(clusterName);

  const port = options.port || (await freePort());
  const settings = [
    `listen_addresses=${LOOPBACK}`,
    `port=${port}`,
    "unix_socket_directories=",
    `cluster_name=${clusterName}`,
    // The default leaves files in /dev/shm when the server is killed.
    "dynamic_shared_memory_type=mmap",
  ];
  const { args, spawn } = runIn(folder);
  const child = await startChild({
    name: "postgres",
    command: join(binDir, "postgres"),
    args: [...args, ...settings.flatMap((setting) => ["-c", setting])],
    spawn,
    // SIGTERM would wait for every client to leave.
    stopSignal: "SIGINT",
    isReady: (line) => line.endsWith("database system is ready to accept connections"),
    onLine,
    signal,
  });
  const exited = child.exited.then((exit) => endOrphans(clusterName).then(() => exit));
  return {
    url: `postgres://${ROLE}:${encodeURIComponent(password)}@${LOOPBACK}:${port}/postgres`,
    port,
    pid: child.pid,
    exited,
    async stop() {
      await child.stop();
      await exited;
    },
  };
}
