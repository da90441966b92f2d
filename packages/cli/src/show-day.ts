import type { DayDocument } from "@sunshift/library";
import { summary } from "./summary.ts";
import { print, printJson, warn } from "./terminal.ts";

export const JSON_HELP = "print the day document, and nothing else, on standard output";

export function showDay(day: DayDocument, kind: string, json: boolean | undefined): void {
  // The summary lists the shortfalls, and one screen need not show them twice.
  const onOneScreen = !json && process.stdout.isTTY && process.stderr.isTTY;
  warn([...day.warnings, ...(onOneScreen ? [] : day.shortfalls.map(({ message }) => message))]);
  if (json) printJson(day);
  else print(summary(day, kind));
}
