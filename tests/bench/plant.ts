import { randomUUID } from "node:crypto";
import { type Client, startRun } from "@sunshift/client";
import { type Entry, present } from "@sunshift/contracts";
import { type ResolvedDay, RunPriority, StartRunRequest, type WatchRunResponse } from "@sunshift/contracts/api";
import { type Tracker, track } from "@sunshift/run";
import { type Outturn, simulatedPlant } from "@sunshift/simulator";

export interface Played {
  /** Per step: from sending its readings to having its setpoints, both over gRPC. */
  latenciesMs: number[];
  /** Each schedule's request and answer. */
  solves: { request: Entry; answer: Entry }[];
}

/** Longer than any wait for the solver or for the other sites. */
const SILENCE_MS = 600_000;

/** One live day against a simulated plant that sends each step's readings when `due` lets it. A lost step throws. */
export async function playDay(
  client: Client,
  day: ResolvedDay,
  outturn: Outturn,
  seed: number,
  due: (step: number) => Promise<unknown>,
): Promise<Played> {
  const plant = simulatedPlant(outturn);
  const runId = `bench-${randomUUID()}`;
  const source = { $case: "resolved", value: day } as const;
  await startRun(
    client,
    StartRunRequest.create({
      runId,
      source,
      policy: "eths",
      seed,
      priority: RunPriority.LIVE,
      simulatorVersion: plant.version,
    }),
  );

  const watch = client.api.watchRun({ runId, afterSequence: 0 }, client.metadata);
  const telemetry = client.api.streamTelemetry(client.metadata);
  telemetry.on("error", (error) => watch.destroy(error)).resume();
  const played: Played = { latenciesMs: [], solves: [] };
  let tracker: Tracker | undefined;
  let request: Entry | undefined;
  let sent = { step: -1, atMs: 0 };

  const silence = setTimeout(() => watch.destroy(new Error(`Step ${sent.step} got no answer.`)), SILENCE_MS).unref();
  const responses: AsyncIterable<WatchRunResponse> = watch;
  for await (const response of responses) {
    silence.refresh();
    const entry = present(response.entry, "the watched entry");
    const event = present(entry.event, "the entry's event");
    const { body } = event;
    if (body?.$case === "setpointsIssued") {
      if (body.value.step !== played.latenciesMs.length) throw new Error(`Step ${played.latenciesMs.length} was lost.`);
      played.latenciesMs.push(performance.now() - sent.atMs);
    }
    if (body?.$case === "scheduleFailed") throw new Error(`A solve failed: ${body.value.reason}`);
    if (body?.$case === "scheduleRequested") request = entry;
    if (body?.$case === "schedulePublished")
      played.solves.push({ request: present(request, "the request"), answer: entry });
    if (body?.$case === "runStarted") tracker = track(plant, body.value);
    else tracker?.apply(event);

    const owed = tracker?.owed()?.body;
    if (owed?.$case !== "readingsReceived" || owed.value.completesStep === sent.step) continue;
    await due(sent.step + 1);
    sent = { step: sent.step + 1, atMs: performance.now() };
    telemetry.write({ runId, batch: owed.value });
  }
  clearTimeout(silence);
  telemetry.end();
  if (played.latenciesMs.length !== day.day?.stepCount) throw new Error(`The day ended at step ${sent.step}.`);
  return played;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((one, other) => one - other)[Math.ceil(share * values.length) - 1];
}
