import { type Entry, type Flows, present, type Shortfall, ShortfallKind } from "@sunshift/contracts";
import { digest } from "@sunshift/log";
import { begunOperations, total } from "@sunshift/physics";
import { initialView, type RunView } from "@sunshift/run";
import type { DayDocument } from "./day-document.ts";
import { dayDocument } from "./document.ts";
import { recordedRun, startOf } from "./recorded-run.ts";

/** Less than this over a limit is the solver's rounding. */
const TOLERANCE_KW = 1e-3;

/** A run's day, from its log alone. Nothing is decided again. */
export function runDocument(entries: readonly Entry[], givenWarnings: readonly string[]): DayDocument {
  const run = startOf(entries);
  let view = initialView(run);
  const steps: Flows[] = [];
  const breakdowns: { machine: number; startStep: number; endStep?: number }[] = [];
  const reschedules: { step: number; reason: string; version: number }[] = [];
  const foreseen: Shortfall[] = [];
  const warnings = [...givenWarnings];

  for (const {
    event: { body },
    before,
    after,
  } of recordedRun(entries)) {
    view = after;
    if (body?.$case === "stepMeasured") {
      const { step, previous, down } = body.value;
      if (previous) steps.push(previous);
      for (const stop of breakdowns)
        if (stop.endStep === undefined && !down.includes(stop.machine)) stop.endStep = step;
      for (const machine of down)
        if (after.downSinceStep[machine] === step) breakdowns.push({ machine, startStep: step });
    } else if (body?.$case === "schedulePublished") {
      const { version, schedule, request } = present(after.current, "the current schedule");
      if (before.current) reschedules.push({ step: schedule.fromStep, reason: request.reason, version });
      foreseen.push(...schedule.shortfalls);
      const { fallbackReason } = body.value;
      if (fallbackReason)
        warnings.push(`Schedule version ${version} does all work as early as possible, because ${fallbackReason}.`);
    } else if (body?.$case === "scheduleFailed") {
      warnings.push(`A reschedule failed, and the schedule before it was kept: ${body.value.reason}`);
    }
  }

  return dayDocument({
    site: view.site,
    day: view.day,
    prices: view.forecast,
    operations: begunOperations(view.floor),
    steps,
    breakdowns,
    reschedules,
    solveMs: total(entries.map(({ elapsedMs }) => elapsedMs)),
    shortfalls: [...orderShortfalls(view, foreseen), ...gridShortfalls(view, steps)],
    warnings,
    run: { policy: present(run.policy, "the run's policy").name, seed: run.seed, digest: digest(entries) },
  });
}

/** The orders that were missed, each with the cause that the last schedule to foresee it gave. */
function orderShortfalls({ site, floor }: RunView, foreseen: readonly Shortfall[]): Shortfall[] {
  const operations = begunOperations(floor);
  return site.orders.flatMap(({ id, product, quantity, dueStep }, at) => {
    const lastStage = site.products[product].route.length - 1;
    const onTime = operations.filter(
      ({ order, stage, endStep = Infinity }) => order === at && stage === lastStage && endStep <= dueStep,
    ).length;
    if (onTime === quantity) return [];
    const cause = foreseen.findLast(({ kind, subject }) => kind === ShortfallKind.ORDER && subject === id)?.cause ?? "";
    const message = `Order "${id}" had ${onTime} of its ${quantity} units finished on time.${cause && ` The bottleneck was ${cause}.`}`;
    return [{ kind: ShortfallKind.ORDER, subject: id, amount: quantity - onTime, cause, message }];
  });
}

function gridShortfalls({ site }: RunView, steps: readonly Flows[]): Shortfall[] {
  const limits = [
    { kind: ShortfallKind.IMPORT_LIMIT, flow: "Import", sign: 1, key: "importLimitKw" },
    { kind: ShortfallKind.EXPORT_LIMIT, flow: "Export", sign: -1, key: "exportLimitKw" },
  ] as const;
  return limits.flatMap(({ kind, flow, sign, key }) => {
    const limitKw = site.grid?.[key] ?? Infinity;
    const overKw = steps.map(({ gridKw }) => sign * gridKw - limitKw).filter((kw) => kw > TOLERANCE_KW);
    if (overKw.length === 0) return [];
    const amount = Math.max(...overKw);
    const message = `${flow} passed its limit of ${limitKw} kW in ${overKw.length} of the day's steps, by up to ${amount.toFixed(2)} kW.`;
    return [{ kind, subject: "", amount, cause: `grid.${key}`, message }];
  });
}
