export { type Hosting, hostRun, type Optimiser } from "./in-process.ts";
