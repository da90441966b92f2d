import { type SpawnOptions, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { stopIfKilled } from "./guardian.ts";

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
}

export interface Child {
  pid: number;
  /** Never rejects. */
  exited: Promise<Exit>;
  /** Asks the process to end, kills it if it does not, and waits. Harmless once it has ended. */
  stop(): Promise<void>;
}

export interface ChildOptions {
  name: string;
  command: string;
  args: string[];
  spawn?: Pick<SpawnOptions, "cwd" | "env" | "uid" | "gid">;
  /** Opens a Node IPC channel, whose closing tells the child that its parent is gone. */
  ipc?: boolean;
  stopSignal?: NodeJS.Signals;
  readyWithinMs?: number;
  /** Called as soon as the process exists. If it throws, the process is stopped. */
  onSpawn?: (pid: number) => void;
  isReady(line: string): boolean;
  onLine?: (line: string) => void;
  signal?: AbortSignal;
}

/** A process did not become ready. The message ends with the last lines that it wrote. */
export class StartFailure extends Error {
  override readonly name = "StartFailure";
  readonly exitCode: number | null;

  constructor(message: string, exitCode: number | null = null) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** Long enough for a server to recover a large store after a crash. */
const READY_WITHIN_MS = 600_000;
const STOP_WITHIN_MS = 20_000;
const LAST_LINES = 5;
const LAST_OUTPUT_MS = 200;

export function describeExit({ code, signal }: Exit): string {
  return signal === null ? `exited with code ${code}` : `was ended by ${signal}`;
}

/** Starts a process that cannot outlive this one, and waits for the line that says that it is ready. */
export async function startChild(options: ChildOptions): Promise<Child> {
  const { name, signal, stopSignal = "SIGTERM", readyWithinMs = READY_WITHIN_MS } = options;
  signal?.throwIfAborted();
  const child = spawn(options.command, options.args, {
    ...options.spawn,
    // Ctrl-C goes to a terminal's whole group, and the order of stopping is for the parent to choose.
    detached: true,
    windowsHide: true,
    stdio: options.ipc ? ["ignore", "pipe", "pipe", "ipc"] : ["ignore", "pipe", "pipe"],
  });
  const failed = new Promise<Error>((resolve) => child.on("error", resolve));
  const { pid } = child;
  if (pid === undefined) throw new StartFailure(`${name} could not be run (${(await failed).message}).`);

  const release = stopIfKilled(pid, stopSignal);
  const exited = new Promise<Exit>((resolve) => {
    child.once("exit", (code, signal) => {
      release();
      // Its last words may still be in the pipes, but children that it left can hold those open for ever.
      const timer = setTimeout(() => resolve({ code, signal }), LAST_OUTPUT_MS);
      child.once("close", () => {
        clearTimeout(timer);
        resolve({ code, signal });
      });
    });
  });

  async function stop(): Promise<void> {
    child.kill(stopSignal);
    const timer = setTimeout(() => child.kill("SIGKILL"), STOP_WITHIN_MS);
    await exited;
    clearTimeout(timer);
  }

  try {
    options.onSpawn?.(pid);
  } catch (thrown) {
    await stop();
    throw thrown;
  }

  const lastLines: string[] = [];
  const fault = await new Promise<string | undefined>((resolve) => {
    let isStarting = true;
    const timer = setTimeout(() => settle(`was not ready within ${readyWithinMs / 1000} s`), readyWithinMs);
    const onAbort = () => settle("was stopped");
    function settle(outcome: string | undefined): void {
      isStarting = false;
      clearTimeout(timer);
      signal?.removeEventListener("abort", onAbort);
      resolve(outcome);
    }
    function onLine(line: string): void {
      options.onLine?.(line);
      if (!isStarting) return;
      // A stack would crowd out the message above it.
      if (/^\S/.test(line) && lastLines.push(line) > LAST_LINES) lastLines.shift();
      if (options.isReady(line)) settle(undefined);
    }
    for (const input of [child.stdout, child.stderr]) if (input) createInterface({ input }).on("line", onLine);
    signal?.addEventListener("abort", onAbort);
    void exited.then((exit) => settle(describeExit(exit)));
  });
  if (fault === undefined) return { pid, exited, stop };

  await stop();
  signal?.throwIfAborted();
  const lastWords = lastLines.length === 0 ? "" : ` It last wrote: ${lastLines.join(" | ")}`;
  throw new StartFailure(`${name} could not start: it ${fault}.${lastWords}`, (await exited).code);
}
