export { removeIfKilled, ServerUnavailable } from "@sunshift/servers";
export { type Deployment, startDeployment } from "./deployment.ts";
export type { DeploymentOptions } from "./options.ts";
export type { ProcessInfo } from "./supervise.ts";
