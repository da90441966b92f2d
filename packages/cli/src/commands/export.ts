import { withServer } from "@sunshift/library/remote";
import { checkEntries, checkLogDestination, writeLogFile } from "@sunshift/log";
import type { Command } from "commander";
import { counted } from "../layout.ts";
import { SERVER_HELP } from "../server.ts";
import { print, printJson, warn } from "../terminal.ts";

interface Flags {
  server: string;
  log: string;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  sunshift export RUN --server http://127.0.0.1:7700 --log day.log`;

export function addExport(program: Command): void {
  program
    .command("export")
    .description("write a run that a deployment holds to a log file")
    .argument("<run>", "the run's id, as the runs command lists it")
    .requiredOption("--server <url>", SERVER_HELP)
    .requiredOption("--log <file>", "write the run's events there")
    .option("--json", "print what was written as JSON")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(runId: string, { server, log, json }: Flags): Promise<void> {
  await checkLogDestination(log);
  const entries = await withServer({ server }, ({ exportRun }, client) => exportRun(client, runId));
  // Written first, so that a log which does not hold can still be looked into.
  await writeLogFile(log, entries);
  const finished = entries.some(({ event }) => event?.body?.$case === "runFinished");
  if (finished) checkEntries(runId, entries);
  else warn([`Run ${runId} has not finished, so this log cannot be replayed. Export it again once it has.`]);
  if (json) printJson({ runId, log, events: entries.length, finished });
  else print([`Wrote ${counted(entries.length, "event")} to ${log}`]);
}
