export { exportRun, listRuns, planProblem, registerSite, startRun } from "./calls.ts";
export { type Client, connect, type Patience } from "./connection.ts";
export { type DriveHooks, driveRun } from "./drive.ts";
export { type RemoteRun, simulateRun } from "./simulate.ts";
