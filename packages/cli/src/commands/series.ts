import {
  isTimeZone,
  readSeries,
  readSeriesFile,
  type SeriesFile,
  type SeriesSettings,
  summariseTimeline,
} from "@sunshift/series";
import { type Command, InvalidArgumentError, Option } from "commander";
import { sections } from "../layout.ts";
import { printSeriesJson } from "../series-json.ts";
import { seriesLines } from "../series-lines.ts";
import { print, warn } from "../terminal.ts";

interface Flags extends SeriesSettings {
  as: "power" | "price";
  json?: boolean;
}

const EXAMPLES = `
Each option but --as and --json is also a key of a series in the site file: --time-zone is timeZone.

Examples:
  sunshift series prices.csv --as price
  sunshift series inverter.xlsx --as power --column yield --time-zone Europe/Berlin
  sunshift series meter-1.csv meter-2.csv --as power --counter --where meter=main --time-zone UTC --json`;

function number(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a number such as 0.001, with a point for decimals.");
}

const choice = (flags: string, help: string, ...words: string[]) => new Option(flags, help).choices(words);

export function addSeries(program: Command): void {
  program
    .command("series")
    .description("show how a price, inverter or meter file is read")
    .argument("<files...>", "CSV, TSV or xlsx files that together hold one series")
    .addOption(choice("--as <kind>", "read it as kW, or as currency per kWh", "power", "price").makeOptionMandatory())
    .option("--column <name>", "the column of values: its name, or a part that only it has")
    .option("--unit <unit>", "the file's unit, such as W, kW, kWh, EUR/MWh or ct/kWh")
    .option("--time-zone <zone>", "the zone of times that have no offset, such as Europe/Berlin or UTC")
    .addOption(choice("--stamp <edge>", "which edge of its interval a time marks", "start", "end"))
    .option("--where <name=value>", "keep only such rows; may be repeated", (text, earlier: string[] = []) => [
      ...earlier,
      text,
    ])
    .option("--counter", "the values are a meter's running total")
    .option("--no-counter", "they are not, though they only rise")
    .option("--time-column <name>", "the column of times")
    .option("--sheet <name>", "the sheet of a workbook")
    .addOption(choice("--date-order <order>", "the order of day, month and year", "dmy", "mdy", "ymd"))
    .addOption(choice("--decimal <mark>", "the decimal mark", "point", "comma"))
    .option("--encoding <name>", "the text's encoding, such as shift_jis")
    .addOption(choice("--empty <meaning>", "what a row with no value means", "gap", "zero"))
    .option("--scale <number>", "multiply each value by this; with no --unit, nothing else is converted", number)
    .option("--plus <number>", "then add this, in kW or currency per kWh", number)
    .option("--json", "print the intervals as one JSON document, and nothing else, on standard output")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

/** JSON is YAML, so any text survives in its quotes. */
function yamlValue(value: unknown): string {
  if (Array.isArray(value)) return value.length === 1 ? yamlValue(value[0]) : `[${value.map(yamlValue).join(", ")}]`;
  const isPlain = typeof value === "string" && /^\p{L}[\p{L}\p{N}_./-]*$/u.test(value);
  return isPlain && !/^(true|false|null)$/i.test(value) ? value : JSON.stringify(value);
}

async function run(paths: string[], { as, json, ...settings }: Flags): Promise<void> {
  const names = [...new Set(paths)];
  const files: SeriesFile[] = [];
  for (const name of names) files.push(await readSeriesFile(name));
  const series = await readSeries(files, { ...settings, as, naming: "flag" });
  warn(series.warnings);
  const timeZone = [series.understood.timeZone, settings.timeZone].find((zone) => zone && isTimeZone(zone)) ?? "UTC";
  if (json) return printSeriesJson(series, timeZone);

  const summary = summariseTimeline(series.timeline, timeZone);
  const keys = Object.entries({ file: names, ...settings }).map(([key, value]) => `${key}: ${yamlValue(value)}`);
  const place = as === "price" ? "buyPerKwh or sellPerKwh" : "measuredKw or baseLoadKw";
  print(
    sections(
      [names.join(", "), ...seriesLines(series.understood, summary, as === "price" ? "per kWh" : "kW")],
      [`In a site file in this folder, as ${place}:`, `  { ${keys.join(", ")} }`],
    ),
  );
}
