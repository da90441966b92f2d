import { existsSync, readdirSync, readFileSync } from "node:fs";

export const HAS_PROC = existsSync("/proc/self/stat");

/** A process can end between any two reads. */
function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, "utf8");
  } catch {
    return "";
  }
}

/** Tells a process from a later one with the same id, where the system allows. Undefined once it has ended. */
export function birthOf(pid: number): string | undefined {
  if (!HAS_PROC) return sendSignal(pid, 0) ? "unknown" : undefined;
  const stat = readProc(`${pid}/stat`);
  // The fields follow the name, which may itself hold spaces and brackets.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  if (stat === "" || fields[0] === "Z" || fields[0] === "X") return undefined;
  return `${readProc("sys/kernel/random/boot_id").trim()}/${fields[19]}`;
}

/** False for a process that has ended but was never reaped, as happens in a container with no init. */
export function isRunning(pid: number): boolean {
  return birthOf(pid) !== undefined;
}

export function commandOf(pid: number): string {
  return readProc(`${pid}/cmdline`);
}

export function processesTitled(prefix: string): number[] {
  const pids = HAS_PROC ? readdirSync("/proc").map(Number).filter(Number.isInteger) : [];
  return pids.filter((pid) => commandOf(pid).startsWith(prefix));
}

export function sendSignal(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}
