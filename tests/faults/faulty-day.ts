import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { driveRun, startRun } from "@sunshift/client";
import { Entry } from "@sunshift/contracts";
import { StartRunRequest } from "@sunshift/contracts/api";
import { STREAMS } from "@sunshift/jetstream";
import { simulate } from "@sunshift/library";
import { digest, readLogFile } from "@sunshift/log";
import { simulatedPlant } from "@sunshift/simulator";
import { loadSite, siteDay } from "@sunshift/site";
import { type Rig, waitFor } from "../rig.ts";
import type { Fault } from "./fault.ts";

const DATE = "2025-06-11";
/** It reschedules at every breakdown, so there are many solves for a fault to hit. */
const POLICY = "eths";

/** A day as it goes in one process. */
export type Reference = Awaited<ReturnType<typeof referenceDay>>;

export async function referenceDay(sitePath: string, seed: number, scratchDir: string) {
  const log = join(scratchDir, `reference-${seed}.log`);
  const document = await simulate(sitePath, { date: DATE, policy: POLICY, seed, log });
  return { seed, document, entries: await readLogFile(log), day: siteDay(await loadSite(sitePath), DATE) };
}

/** Takes the reference's day through the deployment under `faults`, and throws unless they made no difference. */
export async function faultyDay(rig: Rig, reference: Reference, faults: readonly Fault[]): Promise<void> {
  const runId = `faults-${randomUUID()}`;
  const plant = simulatedPlant(reference.day.measured());
  const source = { $case: "resolved", value: reference.day } as const;
  const request = StartRunRequest.create({
    runId,
    source,
    policy: POLICY,
    seed: reference.seed,
    simulatorVersion: plant.version,
  });

  // All that the server has announced as stored, and all that the plant was shown.
  const acknowledged = new Set<string>();
  const notices = rig.bus.nats.subscribe(`sunshift.stored.${runId}`, {
    callback: (error, message) => void (error || acknowledged.add(Entry.decode(message.data).hash)),
  });
  const armed = await Promise.all(faults.map((fault) => fault.arm()));
  const [outcome] = await Promise.allSettled([
    startRun(rig.client, request).then(() =>
      driveRun(rig.client, runId, plant, {
        onEntry(entry) {
          acknowledged.add(entry.hash);
          for (const fault of armed) fault.onEntry?.(entry, runId);
        },
        onSend(batch) {
          for (const fault of armed) fault.onSend?.(batch, runId);
        },
      }),
    ),
  ]);
  const seen = outcome.status === "fulfilled" ? outcome.value : [];
  const confirmed = await Promise.allSettled(armed.map((fault) => fault.confirm(seen)));
  notices.unsubscribe();
  for (const each of [outcome, ...confirmed]) if (each.status === "rejected") throw each.reason;

  // A repeated job could still add something, so the log is judged only once all is quiet.
  await waitFor("the solver queue to empty", async () => (await rig.bus.solves.length()) === 0);
  await waitFor("the run to be closed", async () => !(await rig.bus.runs.list()).has(runId));
  await checkLog(rig, runId, reference, acknowledged);
  await checkProjections(rig, runId, reference);
}

async function checkLog(rig: Rig, runId: string, { document }: Reference, acknowledged: Set<string>): Promise<void> {
  const stored = await rig.bus.log.read(runId);
  const hashes = new Set(stored.map(({ hash }) => hash));
  assert.equal([...acknowledged].filter((hash) => !hashes.has(hash)).length, 0, "Acknowledged events were lost.");

  const versions = stored.flatMap(({ event }) =>
    event?.body?.$case === "schedulePublished" ? [event.body.value.version] : [],
  );
  const expected = [1, ...document.reschedules.map(({ version }) => version)];
  assert.equal(versions.join(), expected.join(), `The schedule versions are ${versions}, not ${expected}.`);
  assert.equal(digest(stored), document.digest, "The digest is not that of the day in one process.");

  const subject = `sunshift.log.${runId}`;
  const { state } = await rig.manager.streams.info(STREAMS.log, { subjects_filter: subject });
  assert.equal(state.subjects?.[subject], stored.length, "The stream holds more messages than the run has entries.");
}

async function checkProjections(rig: Rig, runId: string, { document }: Reference): Promise<void> {
  await rig.projected();
  const { runs } = await rig.projections.listRuns({ limit: 1 });
  const shown = runs.map((run) => [run.runId, run.status, run.stepsDone, run.figures?.digest, run.figures?.totalCost]);
  assert.equal(shown.join(), [runId, "finished", document.steps.length, document.digest, document.cost.total].join());
}
