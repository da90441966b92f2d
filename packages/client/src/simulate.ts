import { randomBytes } from "node:crypto";
import type { Entry } from "@sunshift/contracts";
import { type ResolvedDay, RunPriority } from "@sunshift/contracts/api";
import { type Outturn, simulatedPlant } from "@sunshift/simulator";
import { startRun } from "./calls.ts";
import type { Client } from "./connection.ts";
import { type DriveHooks, driveRun } from "./drive.ts";

const PRIORITIES = { live: RunPriority.LIVE, interactive: RunPriority.INTERACTIVE, backtest: RunPriority.BACKTEST };

export interface RemoteRun extends DriveHooks {
  /** Default: the gateway's. */
  policy?: string;
  /** Default 1. */
  seed?: number;
  /** Default "interactive". */
  priority?: keyof typeof PRIORITIES;
}

/** One day on a deployment, against a simulated plant in this process. `siteDay` gives `resolved` and its outturn. */
export async function simulateRun(
  client: Client,
  { site, day, briefing, drift }: ResolvedDay,
  outturn: Outturn,
  { policy = "", seed = 1, priority = "interactive", ...hooks }: RemoteRun = {},
): Promise<{ runId: string; entries: Entry[] }> {
  const plant = simulatedPlant(outturn);
  const words = `${site?.id} ${day?.date} ${randomBytes(5).toString("hex")}`.match(/[A-Za-z0-9]+/g) ?? [];
  const { runId } = await startRun(client, {
    runId: words.join("-"),
    source: { $case: "resolved", value: { site, day, briefing, drift } },
    policy,
    seed,
    priority: PRIORITIES[priority],
    simulatorVersion: plant.version,
  });
  return { runId, entries: await driveRun(client, runId, plant, hooks) };
}
