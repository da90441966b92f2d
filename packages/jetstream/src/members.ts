import { createHash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { NatsConnection } from "@nats-io/transport-node";
import { subjects } from "./subjects.ts";

/** This process's place among the replicas of its service. */
export interface Membership {
  owns(runId: string): boolean;
  leave(): void;
}

const HEARTBEAT_MS = 500;
const SILENCE_MS = 2500;
/** Long enough for the others to answer a newcomer, which would otherwise load every run only to drop most. */
const GREETING_MS = 100;
const LEAVING = "leaving ";

/**
 * Each run belongs to the replica that scores highest for it, so a replica that joins or leaves moves only its own
 * share. Replicas may briefly disagree about who is there. That wastes work and harms nothing: an append names its place.
 */
export async function joinService(nats: NatsConnection, service: string, onChange: () => void): Promise<Membership> {
  const self = randomUUID();
  const subject = subjects.members(service);
  const heardAtMs = new Map<string, number>();
  const say = (text: string) => nats.isClosed() || nats.publish(subject, text);

  const subscription = nats.subscribe(subject, {
    callback(error, message) {
      const member = error ? self : message.string();
      if (member === self) return;
      if (member.startsWith(LEAVING)) {
        if (heardAtMs.delete(member.slice(LEAVING.length))) onChange();
        return;
      }
      const isNew = !heardAtMs.has(member);
      heardAtMs.set(member, performance.now());
      if (!isNew) return;
      say(self);
      onChange();
    },
  });
  const heartbeat = setInterval(() => {
    say(self);
    const silent = [...heardAtMs].filter(([, atMs]) => performance.now() - atMs > SILENCE_MS);
    for (const [member] of silent) heardAtMs.delete(member);
    if (silent.length > 0) onChange();
  }, HEARTBEAT_MS);
  say(self);
  await sleep(GREETING_MS);

  const score = (member: string, runId: string) => createHash("sha256").update(`${member} ${runId}`).digest("hex");
  return {
    owns: (runId) => [...heardAtMs.keys()].every((member) => score(member, runId) < score(self, runId)),
    leave() {
      clearInterval(heartbeat);
      subscription.unsubscribe();
      say(LEAVING + self);
    },
  };
}
