import { InputError } from "@sunshift/errors";
import { addDays, localDay } from "@sunshift/series";
import { loadSite, siteDay } from "@sunshift/site";
import type { Command } from "commander";
import { EXAMPLE } from "./day-arguments.ts";
import { type Score, scoreDay } from "./forecast-scores.ts";
import { startTable } from "./report.ts";

const MAX_DAYS = 3660;
const HEADINGS = ["days", "RMSE corrected", "day-ahead", "persistence", "MAE corrected", "day-ahead", "persistence"];

export function addForecasts(program: Command): void {
  program
    .command("forecasts")
    .description("score the corrected, day-ahead and persistence forecasts over the next three hours")
    .argument("[site]", "a site file", EXAMPLE)
    .option("--from <date>", "the first day", "2025-10-08")
    .option("--to <date>", "the last day", "2025-10-14")
    .action(run);
}

async function run(path: string, { from, to }: { from: string; to: string }): Promise<void> {
  const loaded = await loadSite(path);
  const [first, last] = [from, to].map((date) => localDay(date, "UTC", 60).startMs);
  const days = (last - first) / 86_400_000 + 1;
  if (days < 1 || days > MAX_DAYS) throw new InputError({ message: `Give --from and --to for 1 to ${MAX_DAYS} days.` });

  const scores = new Map<string, Score>();
  for (let later = 0; later < days; later++) {
    const date = addDays(from, later);
    try {
      const scored = siteDay(loaded, date);
      scoreDay(scores, scored, scored.measured());
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      console.error(`Skipped ${date}: ${thrown.message}`);
    }
  }
  if (scores.size === 0) throw new InputError({ message: "No day could be scored. Choose other dates." });

  const printRow = startTable([...scores.keys()], HEADINGS);
  for (const [name, { days: scoredDays, count, corrected, dayAhead, persistence }] of scores) {
    const all = [corrected, dayAhead, persistence];
    const errors = [
      ...all.map(({ squared }) => Math.sqrt(squared / count)),
      ...all.map(({ absolute }) => absolute / count),
    ];
    printRow(name, [String(scoredDays), ...errors.map((error) => (count === 0 ? "-" : error.toFixed(2)))]);
  }
}
