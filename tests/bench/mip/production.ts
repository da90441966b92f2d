import type { Site } from "@sunshift/contracts";
import type { MipModel, Term } from "./model.ts";

/** A product's route, and the due step of each of its units, earliest first. */
interface Line {
  stages: { runKw: number; duration: number }[];
  dueSteps: number[];
}

/** Adds a line's columns and rows, and its load in each step to `loadKw`. */
export type LineModel = (model: MipModel, line: Line, loadKw: Term[][]) => void;

export function linesOf({ products, orders, machines }: Site): Line[] {
  const lines = products.map(({ route }, at) => ({
    stages: route.map(({ alternatives: [{ machine, durationSteps }] }) => ({
      runKw: machines[machine].runKw,
      duration: durationSteps,
    })),
    dueSteps: orders
      .flatMap(({ product, quantity, dueStep }) => (product === at ? new Array<number>(quantity).fill(dueStep) : []))
      .sort((one, other) => one - other),
  }));
  return lines.filter(({ dueSteps }) => dueSteps.length > 0);
}

function countUpTo(steps: readonly number[], step: number): number {
  return steps.filter((each) => each <= step).length;
}

/** The paper's: for each machine and step, a binary "starts", a binary "runs", and a count of finished operations. */
export const paperLine: LineModel = (model, { stages, dueSteps }, loadKw) => {
  const stepCount = loadKw.length;
  let upstream: number[] | undefined;
  for (const [stage, { runKw, duration }] of stages.entries()) {
    const starts = loadKw.map((_, step) => model.whole(0, step + duration <= stepCount ? 1 : 0));
    for (const [step, terms] of loadKw.entries()) {
      const runs = model.whole(0, 1);
      const recent = starts.slice(Math.max(0, step - duration + 1), step + 1);
      model.row(0, 0, [runs, -1], ...recent.map((start): Term => [start, 1]));
      terms.push([runs, runKw]);
    }
    const finished = Array.from({ length: stepCount + 1 }, (_, step) =>
      model.real(stage === stages.length - 1 ? countUpTo(dueSteps, step) : 0, step < duration ? 0 : dueSteps.length),
    );
    for (let step = duration; step <= stepCount; step++) {
      model.row(0, 0, [finished[step], 1], [finished[step - 1], -1], [starts[step - duration], -1]);
      if (upstream) model.row(-Infinity, 0, [finished[step], 1], [upstream[step - duration], -1]);
    }
    upstream = finished;
  }
};

/** For each machine and step, the count of operations started so far, between its latest and earliest schedules. */
export const cumulativeLine: LineModel = (model, line, loadKw) => {
  const [earliest, latest] = [earliestStarts(line), latestStarts(line)];
  let upstream: (number | undefined)[] = [];
  for (const [stage, { runKw, duration }] of line.stages.entries()) {
    const started = loadKw.map((_, step) =>
      model.whole(countUpTo(latest[stage], step), countUpTo(earliest[stage], step)),
    );
    const finished = started.map((_, step) => (step < duration ? undefined : started[step - duration]));
    for (const [step, column] of started.entries()) {
      const [ended, delivered] = [finished[step], upstream.at(step)];
      if (step > 0) model.row(0, Infinity, [column, 1], [started[step - 1], -1]);
      if (delivered !== undefined) model.row(-Infinity, 0, [column, 1], [delivered, -1]);
      loadKw[step].push([column, runKw]);
      if (ended === undefined) continue;
      model.row(-Infinity, 1, [column, 1], [ended, -1]);
      loadKw[step].push([ended, -runKw]);
    }
    upstream = finished;
  }
};

/** By stage and unit. */
function earliestStarts({ stages, dueSteps }: Line): number[][] {
  const readySteps = dueSteps.map(() => 0);
  return stages.map(({ duration }) => {
    for (const unit of readySteps.keys()) {
      readySteps[unit] = Math.max(readySteps[unit], unit === 0 ? 0 : readySteps[unit - 1]) + duration;
    }
    return readySteps.map((endStep) => endStep - duration);
  });
}

/** By stage and unit. */
function latestStarts({ stages, dueSteps }: Line): number[][] {
  const neededSteps = [...dueSteps];
  const backwards = stages.toReversed().map(({ duration }) => {
    for (let unit = neededSteps.length - 1; unit >= 0; unit--) {
      neededSteps[unit] = Math.min(neededSteps[unit], neededSteps.at(unit + 1) ?? Infinity) - duration;
    }
    return [...neededSteps];
  });
  return backwards.reverse();
}
