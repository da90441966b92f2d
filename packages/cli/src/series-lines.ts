import type { TimelineSummary, Understood } from "@sunshift/series";
import { counted, figure, table } from "./layout.ts";
import { sparkline } from "./plot.ts";

const rounded = (value: number) => Number(value.toPrecision(4));

export function valueRange({ min, max }: { min: number; max: number }, unit: string): string {
  return `${rounded(min) === rounded(max) ? rounded(min) : `${rounded(min)} to ${rounded(max)}`} ${unit}`;
}

/** How a series was read from its files, and what it holds. */
export function seriesLines(understood: Understood, summary: TimelineSummary, unit: string): string[] {
  const { format, encoding, separator, rows, filledGaps } = understood;
  const { range, gaps, gapCount } = summary;
  const filled = filledGaps > 0 ? ` (${counted(filledGaps, "short gap")} filled)` : "";
  return table([
    ["Format", [format, encoding, separator, counted(rows, "row")].filter(Boolean).join(", ")],
    ["Column", understood.column],
    ["Zone", understood.zone],
    ["Stamps", understood.stamp],
    ["Unit", understood.unit],
    ["Resolution", understood.resolutions.join(", ")],
    ["Range", `${range.start} to ${range.end}`],
    ["Values", `${valueRange(summary, unit)}, mean ${rounded(summary.mean)}`],
    ["Gaps", `${gapCount === 0 ? "none" : figure(gapCount)}${filled}`],
    ...gaps.map(({ start, end }) => ["", `no values from ${start} to ${end}`]),
    ...(gapCount > gaps.length ? [["", `and ${figure(gapCount - gaps.length)} more`]] : []),
    ["Over the range", sparkline(summary.overRange)],
    ["Mean day", sparkline(summary.meanDay)],
    ["", `${["00", "06", "12", "18"].map((hour) => hour.padEnd(summary.meanDay.length / 4)).join("")}24`],
  ]);
}
