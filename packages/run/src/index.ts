export type { Decider } from "./decider.ts";
