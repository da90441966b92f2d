export { type EventCase, type EventOf, event, present } from "./access.ts";
export * from "./generated/sunshift/v1/events.ts";
export * from "./generated/sunshift/v1/queue.ts";
export * from "./generated/sunshift/v1/schedule.ts";
export * from "./generated/sunshift/v1/site.ts";
