import type { ComparedRun, DayDocument } from "@sunshift/library";
import { figure, sections, table } from "./layout.ts";

/** A recorded run and its what-if, side by side, with what matters most first. */
export function comparison(whatIf: DayDocument, recorded: ComparedRun): string[] {
  const row = (name: string, decimals: number, of: (run: ComparedRun) => number) => {
    const [before, after] = [recorded, whatIf].map((run) => Number(of(run).toFixed(decimals)));
    const difference = `${after > before ? "+" : ""}${figure(after - before, decimals)}`;
    return [name, figure(before, decimals), figure(after, decimals), difference];
  };
  const rows = [
    ["", "Recorded", "What if", "Difference"],
    ["Policy", recorded.policy ?? "", whatIf.policy ?? "", ""],
    row("Units on time", 0, ({ orders }) => orders.reduce((sum, { finishedOnTime }) => sum + finishedOnTime, 0)),
    row("Units ordered", 0, ({ orders }) => orders.reduce((sum, { quantity }) => sum + quantity, 0)),
    row(`Cost, ${whatIf.currency}`, 2, ({ cost }) => cost.total),
    row("Import, kWh", 1, ({ totals }) => totals.importKwh),
    row("Export, kWh", 1, ({ totals }) => totals.exportKwh),
    row("Peak import, kW", 1, ({ totals }) => totals.peakImportKw),
    row("Breakdowns", 0, ({ breakdowns }) => breakdowns.length),
    row("Reschedules", 0, ({ reschedules }) => reschedules.length),
    row("Planning, s", 2, ({ solveMs }) => solveMs / 1000),
  ];
  return sections([`${whatIf.siteName}, ${whatIf.date}: what if`], table(rows, [1, 2, 3]), [
    `Recorded digest ${recorded.digest}`,
    `What-if digest  ${whatIf.digest}`,
  ]);
}
