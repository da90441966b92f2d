import { fileURLToPath } from "node:url";
import { type Command, InvalidArgumentError } from "commander";

/** From dist/, where the bundle runs. */
export const EXAMPLE = fileURLToPath(new URL("../examples/sheet-metal/site.yaml", import.meta.url));

export function withOneDay(command: Command): Command {
  return command.argument("[site]", "a site file", EXAMPLE).option("--date <date>", "the day to run", "2025-10-14");
}

export function count(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1 to 9999.");
  return Number(text);
}
