import { Argument, type Command } from "commander";

const NAMES = ["ingest", "forecaster", "optimiser", "adjuster", "trigger", "gateway"] as const;
export type ServiceName = (typeof NAMES)[number];

const HELP = `
Settings come from the environment: SUNSHIFT_NATS_URL, SUNSHIFT_NATS_TOKEN and SUNSHIFT_HEALTH_PORT, and for the
gateway SUNSHIFT_TOKEN, SUNSHIFT_API_PORT and SUNSHIFT_POSTGRES_URL. docs/operating.md lists them all.

Example:
  SUNSHIFT_NATS_URL=nats://127.0.0.1:4222 sunshift service optimiser`;

export function addService(program: Command): void {
  program
    .command("service")
    .description("run one service of a deployment, until SIGTERM")
    .addArgument(new Argument("<name>", "the service").choices(NAMES))
    .addHelpText("after", HELP)
    .action(async (name: ServiceName) => (await import("../services.ts")).serve(name));
}
