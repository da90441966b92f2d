import { seededRandom } from "@sunshift/random";
import type { Rig } from "../rig.ts";
import type { Fault } from "./fault.ts";
import { faultyDay, type Reference, referenceDay } from "./faulty-day.ts";
import { kill, killSolving, lastReadings, PROCESSES } from "./kills.ts";
import { repeatJobs, repeatNotices, repeatTelemetry } from "./repeats.ts";

/** Seeds share this many days of breakdowns, so that few need be run in one process first. */
const DAYS = 8;
const MOST_KILLS = 3;
const REPEAT_CHANCE = 0.3;

/** One to three different processes killed, each at any entry, and perhaps some kinds of message repeated. */
function drawFaults(rig: Rig, seed: number, { entries }: Reference): Fault[] {
  const random = seededRandom(seed, "faults");
  const below = (count: number) => Math.floor(random() * count);
  const requests = entries.filter(({ event }) => event?.body?.$case === "scheduleRequested");
  const spared = [...PROCESSES];
  const kills = Array.from({ length: 1 + below(MOST_KILLS) }, () => {
    const [name] = spared.splice(below(spared.length), 1);
    if (name !== "optimiser") return kill(rig, name, 1 + below(lastReadings(entries) - 1), below(2));
    // Some steps ahead of a request, as the services do not wait for the plant to see their entries.
    return killSolving(rig, Math.max(1, requests[below(requests.length / 2)].sequence - 10));
  });
  const repeats = [repeatNotices, repeatJobs, repeatTelemetry].filter(() => random() < REPEAT_CHANCE);
  return [...kills, ...repeats.map((repeat) => repeat(rig))];
}

/** Gives a function that prepares a seed's day. A seed fixes what is done and where, but not the processes' timing. */
export function seededDays(rig: Rig, sitePath: string) {
  const references = new Map<number, Reference>();
  return async (seed: number) => {
    const daySeed = 1 + (seed % DAYS);
    const reference = references.get(daySeed) ?? (await referenceDay(sitePath, daySeed, rig.dataDir));
    references.set(daySeed, reference);
    const faults = drawFaults(rig, seed, reference);
    return { description: faults.map(({ name }) => name).join(", "), run: () => faultyDay(rig, reference, faults) };
  };
}
