import type { Event } from "./generated/sunshift/v1/events.ts";

type Body = NonNullable<Event["body"]>;
export type EventCase = Body["$case"];
export type EventOf<Case extends EventCase> = Extract<Body, { $case: Case }>["value"];

export function event(body: Body): Event {
  return { body };
}

/** Protobuf lets any message field be absent. This is for those that our contracts require. */
export function present<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new Error(`${name} is missing`);
  return value;
}
