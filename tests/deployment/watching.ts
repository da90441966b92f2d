import { spawn } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BIN } from "../e2e/workshop.ts";

const PATIENCE_MS = 60_000;

export const modeOf = (path) => statSync(path).mode & 0o777;

/** The first truthy result of `look`. */
export async function until(look) {
  for (const deadlineMs = Date.now() + PATIENCE_MS; Date.now() < deadlineMs; await sleep(25)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`It never came true: ${look}`);
}

const running = new Set();
afterEach(() => Promise.all([...running].map((stop) => stop())));

/** A process that runs beside the test, and is stopped at its end. */
export function background(command, args, options = {}) {
  const child = spawn(command, args, options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise((resolve) => child.on("close", (status) => resolve({ status, ...output })));
  function stop(signal = "SIGTERM") {
    running.delete(stop);
    child.kill(signal);
    return ended;
  }
  running.add(stop);
  return { child, output, ended, stop };
}

/** `sunshift up` on the folder "data" under `cwd`, once it is ready. */
export async function up(cwd, args = [], env = {}) {
  const started = background(process.execPath, [BIN, "up", "--data", "data", ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const file = join(cwd, "data/up.json");
  await until(() => started.output.stdout.includes("is up") || started.child.exitCode !== null);
  if (!existsSync(file)) throw new Error(started.output.stderr);
  return { ...started, file, read: () => JSON.parse(readFileSync(file, "utf8")) };
}
