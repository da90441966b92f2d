export { followRun } from "./follow-run.ts";
export { type Hosting, hostRun, type Optimiser } from "./in-process.ts";
