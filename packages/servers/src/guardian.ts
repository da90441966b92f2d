import { type ChildProcess, spawn } from "node:child_process";
import { Socket } from "node:net";

/**
 * A process that is killed can clean up nothing. So it keeps a second one told of what there is to clean up, over a
 * pipe that the system closes however the first one ends. The program is text, so that it needs no file of its own.
 */
const PROGRAM = `
process.title = "sunshift guardian";
const fs = require("node:fs");
const GRACE_MS = 3000;
let duties = { children: [], paths: [] };
const attempt = (act) => { try { act(); return true; } catch { return false; } };
const isZombie = (pid) => { try { return /\\) Z /.test(fs.readFileSync("/proc/" + pid + "/stat", "utf8")); } catch { return false; } };
const remove = () => duties.paths.forEach((path) => attempt(() => fs.rmSync(path, { recursive: true, force: true })));
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
require("node:readline").createInterface({ input: process.stdin })
  .on("line", (line) => attempt(() => { duties = JSON.parse(line); }))
  .on("close", async () => {
    let left = duties.children.filter(([pid, signal]) => attempt(() => process.kill(pid, signal)));
    remove();
    for (let waitedMs = 0; left.length > 0 && waitedMs < 2 * GRACE_MS; waitedMs += 20) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      left = left.filter(([pid]) => !isZombie(pid) && attempt(() => process.kill(pid, waitedMs < GRACE_MS ? 0 : "SIGKILL")));
    }
    remove();
  });`;

const children = new Map<number, NodeJS.Signals>();
const paths = new Set<string>();
let guardian: ChildProcess | undefined;

function startGuardian(): ChildProcess {
  // In a group of its own, it outlives a signal to the whole of ours.
  const started = spawn(process.execPath, ["-e", PROGRAM], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
    env: {},
    windowsHide: true,
  });
  const forget = () => {
    if (guardian === started) guardian = undefined;
  };
  started.on("error", forget).on("exit", (_code, signal) => {
    forget();
    if (signal !== null) brief();
  });
  started.stdin.on("error", () => undefined);
  if (started.stdin instanceof Socket) started.stdin.unref();
  started.unref();
  return started;
}

function brief(): void {
  const isIdle = children.size + paths.size === 0;
  if (!isIdle) guardian ??= startGuardian();
  guardian?.stdin?.write(`${JSON.stringify({ children: [...children], paths: [...paths] })}\n`);
  if (!isIdle) return;
  guardian?.stdin?.end();
  guardian = undefined;
}

/** Has a child signalled, and killed if need be, should this process end first. Returns how to call that off. */
export function stopIfKilled(pid: number, signal: NodeJS.Signals): () => void {
  children.set(pid, signal);
  brief();
  return () => {
    children.delete(pid);
    brief();
  };
}

/** Has a file or folder removed should this process end first. Returns how to call that off. */
export function removeIfKilled(absolutePath: string): () => void {
  paths.add(absolutePath);
  brief();
  return () => {
    paths.delete(absolutePath);
    brief();
  };
}

/** There is a guardian only while there is something to clean up. */
export function guardianPid(): number | undefined {
  return guardian?.pid;
}
