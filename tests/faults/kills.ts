import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Entry } from "@sunshift/contracts";
import { STREAMS } from "@sunshift/jetstream";
import { isRunning } from "@sunshift/servers";
import { type Rig, waitFor } from "../rig.ts";
import type { ArmedFault, Fault } from "./fault.ts";

export const PROCESSES = ["ingest", "forecaster", "optimiser", "adjuster", "trigger", "gateway", "nats", "postgres"];

function pidsOf({ deployment }: Rig, name: string): number[] {
  return deployment.processes().flatMap((each) => (each.name === name && !each.restarting ? [each.pid] : []));
}

function replaced({ deployment }: Rig, name: string, pids: readonly number[]): Promise<void> {
  return waitFor(`a new ${name}`, () => !deployment.processes().some(({ pid }) => pids.includes(pid)));
}

/** The last entry that the plant causes. Until it has been sent, the day cannot end. */
export function lastReadings(entries: readonly Entry[]): number {
  return entries.findLastIndex(({ event }) => event?.body?.$case === "readingsReceived") + 1;
}

/** Sends SIGKILL as the plant sees entry number `sequence`. */
export function killAt(pid: number, sequence: number, recovered: () => Promise<void>): ArmedFault {
  let hit = false;
  return {
    onEntry(entry) {
      if (entry.sequence === sequence) hit = isRunning(pid) && process.kill(pid, "SIGKILL");
    },
    async confirm(stored) {
      assert(hit, `Process ${pid} was not alive to be killed at entry ${sequence}.`);
      assert(sequence < lastReadings(stored), "The kill came too late to be mid-day.");
      await recovered();
    },
  };
}

export function kill(rig: Rig, name: string, sequence: number, replica = 0): Fault {
  return {
    name: `${name} killed at entry ${sequence}`,
    arm() {
      const pids = pidsOf(rig, name);
      const pid = pids[replica % pids.length];
      return killAt(pid, sequence, () => replaced(rig, name, [pid]));
    },
  };
}

/**
 * Kills the optimisers while one holds a request, at the first chance after entry `sequence`. A solve can be over in
 * milliseconds, so they are let run only a moment at a time, and are frozen while the queue and the log are looked at.
 */
export function killSolving(rig: Rig, sequence: number): Fault {
  async function holdsRequest(runId: string): Promise<boolean> {
    const { num_ack_pending: held } = await rig.manager.consumers.info(STREAMS.solves, "interactive");
    return held > 0 && (await rig.bus.log.read(runId, sequence)).at(-1)?.event?.body?.$case === "scheduleRequested";
  }

  function arm(): ArmedFault {
    const pids = pidsOf(rig, "optimiser");
    const signal = (name: NodeJS.Signals) => pids.every((pid) => process.kill(pid, name));
    let dayIsOver = false;
    let hit = Promise.resolve(false);

    async function stalk(runId: string): Promise<boolean> {
      for (; !dayIsOver; await sleep(2)) {
        signal("SIGSTOP");
        if (await holdsRequest(runId).catch(() => false)) return signal("SIGKILL");
        signal("SIGCONT");
      }
      return false;
    }

    return {
      onEntry(entry, runId) {
        if (entry.sequence === sequence) hit = stalk(runId);
      },
      async confirm() {
        dayIsOver = true;
        assert(await hit, "No optimiser was caught holding a request.");
        await replaced(rig, "optimiser", pids);
      },
    };
  }

  return { name: `optimisers killed mid-solve after entry ${sequence}`, arm };
}
