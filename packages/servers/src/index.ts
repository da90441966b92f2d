export { findNatsServer, ServerUnavailable } from "./binaries.ts";
export { type Child, describeExit, type Exit, StartFailure, startChild } from "./child.ts";
export { claimFolder, FolderInUse } from "./claim.ts";
export { guardianPid, removeIfKilled } from "./guardian.ts";
export { type NatsCluster, type NatsOptions, startNats } from "./nats.ts";
export { freePort, isPortFree, LOOPBACK } from "./ports.ts";
export { type PostgresOptions, startPostgres } from "./postgres.ts";
export { isRunning } from "./process-table.ts";
export type { Server, ServerOptions } from "./server.ts";
