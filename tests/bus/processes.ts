import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { event, RunStarted } from "@sunshift/contracts";
import { loadSite, siteDay } from "@sunshift/site";
import { BIN, DATE, workshop } from "../e2e/workshop.ts";

export async function until(holds) {
  for (let tries = 0; !(await holds()); tries++) {
    if (tries > 1200) throw new Error(`Never held: ${holds}`);
    await sleep(50);
  }
}

/** `sunshift service NAME` as a process of its own. It ends with this one, through the IPC channel. */
export async function startService(name, { url, token }, settings = {}) {
  const env = { ...process.env, SUNSHIFT_NATS_URL: url, SUNSHIFT_NATS_TOKEN: token, ...settings };
  const child = spawn(process.execPath, [BIN, "service", name], { env, stdio: ["ignore", "pipe", "inherit", "ipc"] });
  const exited = once(child, "exit").then(([code, signal]) => code ?? signal);
  const lines = [];
  createInterface({ input: child.stdout }).on("line", (text) => {
    lines.push(JSON.parse(text));
  });
  await until(() => lines.some(({ msg }) => msg === "ready"));
  const get = (path) => fetch(`http://127.0.0.1:${lines.find(({ msg }) => msg === "ready").healthPort}${path}`);
  return {
    lines,
    exited,
    get,
    metric: async (metric) =>
      Number(new RegExp(`^${metric}\\{.*\\} (.*)$`, "m").exec(await (await get("/metrics")).text())?.[1]),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}

/** The first event of a day in the workshop. */
export async function runStarted() {
  const { site, day, briefing, drift } = siteDay(await loadSite(`${workshop()}/site.yaml`), DATE);
  const value = RunStarted.create({ format: 1, site, day, briefing, policy: { name: "eths", drift } });
  return event({ $case: "runStarted", value });
}
