import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { addDays, localDay, stepClock } from "@sunshift/series";
import type { Command } from "commander";
import { startTable } from "./report.ts";

const PROBE = fileURLToPath(new URL("bench-series-probe.js", import.meta.url));

export function addSeries(program: Command): void {
  program.command("series").description("reading a year of 1-minute rows, and ten years").action(run);
}

/** A generated meter file with local times, day-first dates and decimal commas. Gives its number of rows. */
function writeMeterFile(path: string, days: number): number {
  appendFileSync(path, "Time;Power [kW]\n");
  let rows = 0;
  for (let index = 0; index < days; index++) {
    const day = localDay(addDays("2015-01-01", index), "Europe/Berlin", 1);
    const date = day.date.split("-").reverse().join(".");
    const row = (_: unknown, step: number) =>
      `${date} ${stepClock(day, step)};${(step * 7 + index) % 500},${step % 10}\n`;
    appendFileSync(path, Array.from({ length: day.stepCount }, row).join(""));
    rows += day.stepCount;
  }
  return rows;
}

function measure(path: string, days: number): number[] {
  const rows = writeMeterFile(path, days);
  const figures = execFileSync(process.execPath, [PROBE, path], { encoding: "utf8" }).split(" ").map(Number);
  if (figures[0] !== rows) throw new Error(`${rows} rows gave ${figures[0]} intervals, so the time means nothing.`);
  return figures;
}

function run(): void {
  const folder = mkdtempSync(join(tmpdir(), "sunshift-series-"));
  try {
    const printRow = startTable(["ten years"], ["rows", "ms", "peak MB"]);
    const [one, ten] = [365, 3650].map((days) => measure(join(folder, `${days}.csv`), days));
    printRow(
      "a year",
      one.map((figure) => figure.toFixed(0)),
    );
    printRow(
      "ten years",
      ten.map((figure) => figure.toFixed(0)),
    );
    printRow(
      "ratio",
      ten.map((figure, index) => (figure / one[index]).toFixed(1)),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
