// What the gateway lets into a log must never trip a service, however odd it is.
import { adjuster } from "@sunshift/adjuster";
import { event, RunStarted } from "@sunshift/contracts";
import { runDocument } from "@sunshift/document";
import { InputError } from "@sunshift/errors";
import { forecaster } from "@sunshift/forecaster";
import { hostRun } from "@sunshift/host";
import { ingest } from "@sunshift/ingest";
import { memoryLog } from "@sunshift/log";
import { answer, problemOf, startSolver } from "@sunshift/optimiser";
import { evolveView, initialView, isSettled } from "@sunshift/run";
import { simulatedPlant } from "@sunshift/simulator";
import { briefingFaults, resolvedSiteFaults } from "@sunshift/site";
import { trigger } from "@sunshift/trigger";
import fc from "fast-check";
import { batchFault } from "../../services/gateway/src/telemetry/faults.ts";
import { afterBatch, nothingReported } from "../../services/gateway/src/telemetry/reported.ts";
import { BREAKING, type WorkshopDay, workshopDay } from "./rig.ts";

const solver = startSolver();
let resolved: WorkshopDay["resolved"];
let outturn: WorkshopDay["outturn"];
beforeAll(async () => {
  const generators = [{ id: "turbine", maxKw: 10, costPerKwh: 0.2, dispatch: "full" }];
  ({ resolved, outturn } = await workshopDay({ ...BREAKING, generators, stepMinutes: 60 }));
});
afterAll(() => solver.close());

const RUNS = Number(process.env.SUNSHIFT_PROPERTY_RUNS ?? 5);

/** Runs the day, and gives every number in its log that is not finite. */
async function nonFiniteIn({ drift, ...settings }, plant, plantFirst = true) {
  const log = memoryLog();
  const value = RunStarted.create({ ...settings, format: 1, policy: { name: "eths", drift } });
  await log.append("run", 1, event({ $case: "runStarted", value }));
  const services = [ingest, forecaster, adjuster, trigger];
  const deciders = plantFirst ? [plant, ...services] : [...services, plant];
  const entries = await hostRun({ log, runId: "run", deciders, optimiser: { solver, problemOf, answer } });
  runDocument(entries, []);
  return numbersIn(entries).filter(({ holder, key }) => !Number.isFinite(holder[key]));
}

function numbersIn(holder) {
  return Object.entries(holder ?? {}).flatMap(([key, value]) => {
    if (typeof value === "number") return [{ holder, key }];
    return typeof value === "object" ? numbersIn(value) : [];
  });
}

function isAccepted({ site, day, briefing }) {
  try {
    return resolvedSiteFaults(site, day).length === 0 && briefingFaults(site, day, briefing).length === 0;
  } catch (thrown) {
    if (thrown instanceof InputError) return false;
    throw thrown;
  }
}

test("settings that are accepted run to the day's end", async () => {
  const odd = fc.constantFrom(0, -1, 1, 2, 100, 1e9, -1e9, Number.NaN, Infinity);
  const changes = fc.array(fc.tuple(fc.constantFrom("site", "site", "day", "briefing"), fc.nat(), odd), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.asyncProperty(changes, async (chosen) => {
    const settings = structuredClone(resolved);
    for (const [part, place, value] of chosen) {
      const numbers = numbersIn(settings[part]);
      const { holder, key } = numbers[place % numbers.length];
      holder[key] = value;
    }
    fc.pre(isAccepted(settings));
    expect(await nonFiniteIn(settings, simulatedPlant(outturn))).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 3 * RUNS, endOnFailure: true });
});

/** Sends the batches as they stand, whatever the setpoints say. */
function scriptedPlant(batches, waits) {
  return {
    service: "plant",
    initial: (run) => ({ view: initialView(run), sent: 0 }),
    evolve: ({ view, sent }, happened) => ({
      view: evolveView(view, happened),
      sent: sent + Number(happened.body.$case === "readingsReceived"),
    }),
    decide: ({ view, sent }) =>
      sent < batches.length && (!waits || isSettled(view))
        ? event({ $case: "readingsReceived", value: batches[sent] })
        : undefined,
  };
}

test("readings that are accepted run to the day's end, whether or not the plant waits for the services", async () => {
  const key = fc.record({
    order: fc.constantFrom(0, 0, 0, 1),
    unit: fc.integer({ min: -1, max: 3 }),
    stage: fc.nat(1),
  });
  const kw = fc.constantFrom(0, -5, 3, 40, 1e9, -1e9, 1e12, Number.NaN);
  const reading = fc.oneof(
    fc.tuple(fc.constantFrom("saw", "oven"), fc.constantFrom("started", "finished"), key),
    fc.tuple(fc.constantFrom("saw", "oven"), fc.constantFrom("started", "finished"), key),
    fc.tuple(fc.constantFrom("saw", "oven"), fc.constant("down"), fc.boolean()),
    fc.tuple(
      fc.constantFrom("", "roof", "ess"),
      fc.constantFrom("availableKw", "baseLoadKw", "energyKwh", "powerKw"),
      kw,
    ),
  );
  const { site, day } = resolved;
  const steps = fc.array(fc.array(reading, { maxLength: 16, size: "max" }), { minLength: 25, maxLength: 25 });
  const property = fc.asyncProperty(steps, fc.boolean(), fc.boolean(), async (offered, waits, plantFirst) => {
    let reported = nothingReported(site, day, false);
    const batches = offered.map((candidates, completesStep) => {
      const readings = [];
      for (const [component, $case, value] of candidates) {
        readings.push({ timeMs: day.startMs + completesStep * 3_600_000, component, value: { $case, value } });
        if (batchFault(reported, { readings, completesStep })) readings.pop();
      }
      reported = afterBatch(reported, { readings, completesStep });
      return { readings, completesStep };
    });
    expect(await nonFiniteIn(resolved, scriptedPlant(batches, waits), plantFirst && !waits)).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
});
