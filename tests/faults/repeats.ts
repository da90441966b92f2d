import assert from "node:assert/strict";
import { type Msg, headers as newHeaders } from "@nats-io/transport-node";
import type { ReadingsReceived } from "@sunshift/contracts";
import type { StreamTelemetryResponse } from "@sunshift/contracts/api";
import { type Rig, waitFor } from "../rig.ts";
import type { Fault } from "./fault.ts";

const COPY_HEADER = "Copy";
/** Long enough for later messages to overtake the copy. */
const LATE_MS = 40;

/** Publishes every message on `subject` twice more: at once, and late. `subjectOf` places each copy. */
function echo({ bus }: Rig, subject: string, lateMs: number, subjectOf: (original: string, copy: number) => string) {
  let copies = 0;
  const waiting = new Set<NodeJS.Timeout>();
  function publishCopy({ subject, data, headers: original }: Msg): void {
    const headers = newHeaders();
    for (const [name, [value]] of original ?? []) headers.set(name, value);
    headers.set(COPY_HEADER, "yes");
    bus.nats.publish(subjectOf(subject, ++copies), data, { headers });
  }
  const subscription = bus.nats.subscribe(subject, {
    callback(error, message) {
      if (error || message.headers?.has(COPY_HEADER)) return;
      publishCopy(message);
      const timer = setTimeout(() => waiting.delete(timer) && publishCopy(message), lateMs);
      waiting.add(timer);
    },
  });
  return async () => {
    subscription.unsubscribe();
    await waitFor("the late copies", () => waiting.size === 0);
    assert(copies > 0, `Nothing on ${subject} was repeated.`);
  };
}

export function repeatNotices(rig: Rig): Fault {
  return {
    name: "notices repeated",
    arm: () => ({ confirm: echo(rig, "sunshift.stored.*", LATE_MS, (subject) => subject) }),
  };
}

/** The queue refuses a job under a name that it holds, so copies get their own. One races the original, one trails it. */
export function repeatJobs(rig: Rig): Fault {
  return {
    name: "jobs repeated",
    arm: () => ({ confirm: echo(rig, "sunshift.solve.*.*", 10 * LATE_MS, (subject, copy) => `${subject}-${copy}`) }),
  };
}

/** Sends each batch on a second stream too, racing the plant's own, and holds the gateway to each acknowledgement. */
export function repeatTelemetry({ client }: Rig): Fault {
  return {
    name: "telemetry repeated",
    arm() {
      const acknowledged: { batch: ReadingsReceived; sequence: number }[] = [];
      const calls: Promise<void>[] = [];
      async function send(batch: ReadingsReceived, runId: string): Promise<void> {
        const call = client.api.streamTelemetry(client.metadata);
        call.end({ runId, batch });
        const answers: AsyncIterable<StreamTelemetryResponse> = call;
        for await (const { sequence } of answers) acknowledged.push({ batch, sequence });
      }
      return {
        // A call may die with the gateway or with NATS, and has then been promised nothing.
        onSend: (batch, runId) => void calls.push(send(batch, runId).catch(() => undefined)),
        async confirm(stored) {
          await Promise.all(calls);
          assert(acknowledged.length > 0, "No repeated batch was acknowledged.");
          for (const { batch, sequence } of acknowledged) {
            const body = stored[sequence - 1]?.event?.body;
            const step = body?.$case === "readingsReceived" ? body.value.completesStep : undefined;
            assert.equal(step, batch.completesStep, `Entry ${sequence} is not the batch that was acknowledged.`);
          }
        },
      };
    },
  };
}
