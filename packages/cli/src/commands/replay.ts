import { replay } from "@sunshift/library";
import type { Command } from "commander";
import { withProgress } from "../progress.ts";
import { TOKEN_HELP } from "../server.ts";
import { JSON_HELP, showDay } from "../show-day.ts";

interface Flags {
  verify?: boolean;
  server?: string;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  sunshift replay day.log
  sunshift replay day.log --verify --json
  sunshift replay RUN --server http://127.0.0.1:7700 --verify`;

export function addReplay(program: Command): void {
  program
    .command("replay")
    .description("rebuild a day from its log alone")
    .argument("<log>", "a file written by simulate --log or, with --server, a run's id")
    .option("--verify", "recompute every decision, and fail at the first that differs")
    .option("--server <url>", `replay a run that this deployment holds${TOKEN_HELP}`)
    .option("--json", JSON_HELP)
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(log: string, { verify, server, json }: Flags): Promise<void> {
  const label = verify ? "Verifying" : "Replaying";
  const day = await withProgress(label, (onProgress) => replay(log, { verify, server, onProgress }));
  showDay(day, verify ? "replayed and verified" : "replayed", json);
}
