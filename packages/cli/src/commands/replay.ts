import { replay } from "@sunshift/library";
import type { Command } from "commander";
import { withProgress } from "../progress.ts";
import { JSON_HELP, showDay } from "../show-day.ts";

interface Flags {
  verify?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  sunshift replay day.log
  sunshift replay day.log --verify --json`;

export function addReplay(program: Command): void {
  program
    .command("replay")
    .description("rebuild a day from its log alone")
    .argument("<log>", "a file written by simulate --log")
    .option("--verify", "recompute every decision, and fail at the first that differs")
    .option("--json", JSON_HELP)
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(log: string, { verify, json }: Flags): Promise<void> {
  const label = verify ? "Verifying" : "Replaying";
  const day = await withProgress(label, (onProgress) => replay(log, { verify, onProgress }));
  showDay(day, verify ? "replayed and verified" : "replayed", json);
}
