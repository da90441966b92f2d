// A small made-up site, and the real command to run on it.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stringify } from "yaml";

export const ROOT = join(__dirname, "../..");
export const BIN = join(ROOT, "bin/sunshift.js");
export const DATE = "2025-06-11";
const HOUR_MS = 3_600_000;

const scratch = mkdtempSync(join(tmpdir(), "sunshift-"));
afterAll(() => rmSync(scratch, { recursive: true }));

export const battery = {
  id: "ess",
  capacityKwh: 40,
  minKwh: 4,
  maxKwh: 36,
  startKwh: 20,
  powerKw: 20,
  efficiency: 0.9,
};

/** A trigger that any breakdown fires, whatever the defaults are. */
export const EAGER = { downtimeWeightPerMinute: 1, threshold: 30 };

export function machines(breakdowns = undefined) {
  return [
    { id: "saw", runKw: 12, breakdowns },
    { id: "oven", runKw: 30, breakdowns },
  ];
}

/** Hourly rows in UTC, from the day before `date` to the day after. An hour whose value is undefined has no row. */
export function hourlyCsv(date, valueAt) {
  const rows = Array.from({ length: 72 }, (_, at) => {
    const time = new Date(Date.parse(date) + (at - 24) * HOUR_MS).toISOString();
    const value = valueAt(at - 24);
    return value === undefined ? "" : `${time},${value}\n`;
  });
  return `time,value\n${rows.join("")}`;
}

/** A new folder that holds `files`. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, "case-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** A new folder with a site.yaml, whose top-level keys `changes` replaces. */
export function workshop(changes = {}, files = {}) {
  const site = {
    version: 1,
    id: "workshop",
    timeZone: "Europe/Berlin",
    currency: "EUR",
    stepMinutes: 30,
    grid: {
      buyPerKwh: [
        { from: "07:00", to: "20:00", value: 0.3 },
        { from: "20:00", to: "07:00", value: 0.15 },
      ],
      sellPerKwh: 0.05,
    },
    baseLoadKw: 2,
    renewables: [{ id: "roof", kind: "solar", ratedKw: 60, measuredKw: [sun(50), night] }],
    batteries: [battery],
    machines: machines(),
    products: [
      {
        id: "tile",
        route: [
          { machine: "saw", minutes: 30 },
          { machine: "oven", minutes: 60 },
        ],
      },
    ],
    orders: [{ id: "daily", product: "tile", quantity: 10 }],
    ...changes,
  };
  return folderWith({ "site.yaml": stringify(site), ...files });
}

const sun = (value) => ({ from: "10:00", to: "15:00", value });
const night = { from: "15:00", to: "10:00", value: 0 };

export function node(cwd, args, env = {}) {
  const options = { cwd, env: { ...process.env, ...env }, timeout: 100_000, maxBuffer: 2 ** 26 };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { status, stdout: String(stdout), stderr: String(stderr) };
}

/** `line` is split at spaces. */
export function sunshift(cwd, line, env = {}) {
  return node(cwd, [BIN, ...line.split(" ").filter(Boolean)], env);
}

/** What a command prints with --json. It must succeed, and must not have needed the fallback. */
export function json(cwd, line, env = {}) {
  const { status, stdout, stderr } = sunshift(cwd, `${line} --json`, env);
  if (status !== 0 || /as early as|reschedule failed/.test(stderr)) throw new Error(`exit ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
