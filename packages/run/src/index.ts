export type { Decider } from "./decider.ts";
export type { Solved, Solver } from "./solver.ts";
