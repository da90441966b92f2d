import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isRunning } from "@sunshift/servers";
import { DATE, json, sunshift, workshop } from "../e2e/workshop.ts";
import { modeOf, until, up } from "./watching.ts";

const SERVICES = ["ingest", "forecaster", "optimiser", "optimiser", "adjuster", "trigger", "gateway"];

function descendants(pid) {
  const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).trim().split("\n");
  const table = rows.map((row) => row.trim().split(/\s+/).map(Number));
  const below = (parent) => table.flatMap(([child, ppid]) => (ppid === parent ? [child, ...below(child)] : []));
  return below(pid);
}

test("up runs a day, restarts what dies, leaves nothing behind, and comes back from a backup", async () => {
  const cwd = workshop();
  const first = await up(cwd, ["site.yaml"], { SUNSHIFT_OPTIMISERS: "2", SUNSHIFT_NATS_URL: "" });
  const { version, url, token, natsToken, postgresUrl, processes } = first.read();
  const env = { SUNSHIFT_TOKEN: token };
  const listedRuns = (folder) => json(folder, `runs --server ${url}`, env).runs;

  expect({ version, url }).toEqual({ version: 1, url: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+$/) });
  expect(processes.map(({ name }) => name)).toEqual(["nats", "postgres", ...SERVICES]);
  expect([first.file, join(cwd, "data/state.json"), join(cwd, "data")].map(modeOf)).toEqual([0o600, 0o600, 0o700]);
  for (const { healthPort } of processes.slice(2)) {
    expect((await fetch(`http://127.0.0.1:${healthPort}/readyz`)).status).toBe(200);
  }
  expect(sunshift(cwd, "up --data data")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`is in use by process ${first.child.pid}`),
  });

  const killed = processes.filter(({ name }) => ["nats", "postgres", "gateway"].includes(name)).map(({ pid }) => pid);
  for (const pid of killed) process.kill(pid, "SIGKILL");
  await until(() => first.read().processes.every(({ pid }) => !killed.includes(pid) && isRunning(pid)));
  expect(first.read()).toMatchObject({ url, token, processes: processes.map(({ name }) => ({ name })) });

  const simulation = `simulate site.yaml --date ${DATE}`;
  const { digest } = json(cwd, simulation);
  expect(json(cwd, `${simulation} --server ${url}`, env).digest).toBe(digest);
  await until(() => listedRuns(cwd)[0]?.digest === digest);

  const family = descendants(first.child.pid);
  expect(family.length).toBeGreaterThan(processes.length);
  const { status, stdout, stderr } = await first.stop("SIGINT");
  expect(status).toBe(0);
  expect(processes.filter(({ pid }) => isRunning(pid))).toEqual([]);
  await until(() => !family.some(isRunning));
  expect(existsSync(first.file)).toBe(false);

  const logs = join(cwd, "data/logs");
  const log = (name) => readFileSync(join(logs, name), "utf8");
  const written = [stdout, stderr, ...readdirSync(logs).map(log)].join("");
  for (const secret of [token, natsToken, new URL(postgresUrl).password]) expect(written).not.toContain(secret);
  expect(log("optimiser-2.log")).toContain('"msg":"stopped"');
  expect(stderr).toContain(`nats (process ${killed[0]}) was ended by SIGKILL. Restarting nats.`);

  // The backup and the restore of docs/operating.md. It leaves Postgres out, so the listing must be rebuilt.
  const elsewhere = workshop({ baseLoadKw: 3 });
  execFileSync("tar", ["-czf", join(elsewhere, "backup.tgz"), "-C", "data", "state.json", "nats"], { cwd });
  mkdirSync(join(elsewhere, "data"), { mode: 0o700 });
  execFileSync("tar", ["-xzf", "backup.tgz", "-C", "data"], { cwd: elsewhere });
  const second = await up(elsewhere);
  expect(second.read()).toMatchObject({ url, token });
  await until(() => sunshift(elsewhere, `runs --server ${url} --json`, env).stdout.includes(digest));
  // The first version is the one that up registered.
  expect(json(elsewhere, `register site.yaml --server ${url}`, env).version).toBe(2);

  // A successor that starts at once waits for the old processes to go, and so gets their ports.
  const orphans = descendants(second.child.pid);
  await second.stop("SIGKILL");
  const third = await up(elsewhere);
  expect(orphans.filter(isRunning)).toEqual([]);
  expect(third.read()).toMatchObject({ url, token });

  const last = descendants(third.child.pid);
  await third.stop("SIGKILL");
  await until(() => !last.some(isRunning));
  expect(existsSync(third.file)).toBe(false);
}, 240_000);

test.each([
  ["up missing.yaml site.yaml site.yaml --data data", /missing\.yaml.*\n.*has the same id as site\.yaml/],
  ["up --data data --replicas 0 --port 70000", /--replicas is 0.*\n.*--port is 70000/],
  ["up --data data --nats-url http://hush@x --postgres-url hush", /The NATS URL must be.*\n.*The Postgres URL must be/],
  ["up --data site.yaml", /site\.yaml: cannot hold the data/],
])("%s is refused before anything starts", (line, message) => {
  const cwd = workshop();
  const { status, stderr } = sunshift(cwd, line);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  expect(stderr).not.toContain("hush");
  expect(readdirSync(cwd)).toEqual(["site.yaml"]);
});
