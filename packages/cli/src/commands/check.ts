import { describeFault, InputError } from "@sunshift/errors";
import { describeSite, type LoadedSite, loadSite, type SiteSummary, siteDay } from "@sunshift/site";
import type { Command } from "commander";
import { counted, figure, sections, table } from "../layout.ts";
import { gauge } from "../plot.ts";
import { seriesLines, valueRange } from "../series-lines.ts";
import { print, printJson, warn } from "../terminal.ts";

interface Flags {
  date?: string;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  sunshift check site.yaml
  sunshift check site.yaml --date 2025-10-14`;

export function addCheck(program: Command): void {
  program
    .command("check")
    .description("validate a site file and its series, and show how they were understood")
    .argument("<site>", "the site file")
    .option("--date <YYYY-MM-DD>", "also check that this day has the data that it needs")
    .option("--json", "print one JSON document, and nothing else, on standard output")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(path: string, { date, json }: Flags): Promise<void> {
  const loaded = await loadSite(path);
  const site = describeSite(loaded);
  const checked = date === undefined ? undefined : checkDay(loaded, date);
  const warnings = [...site.warnings, ...(checked?.warnings ?? [])];
  warn(warnings);
  if (json) return printJson({ ...site, warnings, day: checked?.day });

  const verdict = [`${path} is valid${warnings.length === 0 ? "" : `, with ${counted(warnings.length, "warning")}`}.`];
  if (checked) {
    const uses = checked.day.measured
      ? "planned and simulated"
      : "planned, but not simulated: measurements are missing";
    verdict.push(`${date} has ${counted(checked.day.stepCount, "step")} and can be ${uses}.`);
  }
  print(sections(...siteSections(site), verdict));
}

/** Missing day-ahead prices are an error. Missing measurements are a warning, as no day still to come has any. */
function checkDay(loaded: LoadedSite, date: string) {
  const { day, warnings, measured } = siteDay(loaded, date);
  const gaps: string[] = [];
  try {
    measured();
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    gaps.push(...thrown.faults.map(describeFault));
  }
  return { day: { date, stepCount: day.stepCount, measured: gaps.length === 0 }, warnings: [...warnings, ...gaps] };
}

function siteSections(site: SiteSummary): string[][] {
  const titled = (title: string, lines: string[]) => (lines.length === 0 ? [] : [title, ...lines]);
  const components = site.components.map(({ kind, id, name, detail }) => [kind, id, detail, name === id ? "" : name]);
  const orders = site.orders.map(({ id, quantity, product, due }) => [id, `${quantity} of ${product}`, `due ${due}`]);
  const loads = site.machineLoads.map(({ id, busyMinutes, shareOfDay }) => [
    id,
    `${figure(busyMinutes)} min`,
    `${figure(100 * shareOfDay)}% of the day`,
    `${gauge(shareOfDay, 24)}${shareOfDay > 1 ? " too much: orders will fall short" : ""}`,
  ]);
  return [
    [`${site.name}: ${site.timeZone}, ${site.currency}, ${site.stepMinutes}-minute steps`],
    titled("Components", table(components)),
    titled("Series", site.series.flatMap(linesOf)),
    titled("Orders", table(orders)),
    titled("Work on each machine", table(loads, [1, 2])),
  ];
}

function linesOf(series: SiteSummary["series"][number]): string[] {
  const { key, source, unit } = series;
  if (!("understood" in series)) return [`  ${key}: ${valueRange(series, unit)}, ${source}`];
  return [`  ${key}: ${source}`, ...seriesLines(series.understood, series, unit).map((line) => `  ${line}`)];
}
