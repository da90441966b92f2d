import type { Command } from "commander";
import { print, printJson, warn } from "../terminal.ts";

interface Flags {
  data?: string;
  json?: boolean;
}

const HELP = `
It reads SUNSHIFT_NATS_URL, SUNSHIFT_NATS_TOKEN and SUNSHIFT_POSTGRES_URL. Gateways may keep running, and readers see
the old rows until the new ones are whole.

Examples:
  sunshift rebuild
  sunshift rebuild --data ./data`;

export function addRebuild(program: Command): void {
  program
    .command("rebuild")
    .description("fill the Postgres tables afresh from the event log")
    .option("--data <dir>", "use the embedded servers of the `up` that is running on this folder")
    .option("--json", "print the counts as JSON")
    .addHelpText("after", HELP)
    .action(run);
}

async function run({ data, json }: Flags): Promise<void> {
  const rebuilt = await (await import("../rebuild.ts")).rebuildDatabase(data);
  const { events, runs, skippedEvents } = rebuilt;
  if (skippedEvents > 0) warn([`Events that do not fit their runs: ${skippedEvents}. See sunshift.skipped_events.`]);
  if (json) printJson(rebuilt);
  else print([`Rebuilt ${runs} ${runs === 1 ? "run" : "runs"} from ${events} events.`]);
}
