import { type Conditions, event, RenewableKind, RunStarted, StepMeasured } from "@sunshift/contracts";
import { forecaster } from "@sunshift/forecaster";
import { evolveView, initialView, track } from "@sunshift/run";
import type { SiteDay } from "@sunshift/site";

const HORIZON_MINUTES = 180;

/** One forecast's errors, summed. */
interface Errors {
  squared: number;
  absolute: number;
}

export interface Score {
  days: number;
  count: number;
  corrected: Errors;
  dayAhead: Errors;
  persistence: Errors;
}

type Scored = Pick<SiteDay, "site" | "day" | "briefing">;

function seriesOf({ site, briefing }: Scored) {
  const series = (name: string, of: (all: Conditions) => number[], byDaylight = false) => ({ name, of, byDaylight });
  const perMwh = (perKwh: number[]) => perKwh.map((price) => 1000 * price);
  return [
    ...site.renewables.map(({ id, kind }, at) =>
      series(`${id}, kW`, ({ availableKw }) => availableKw[at].values, kind === RenewableKind.SOLAR),
    ),
    series("base load, kW", ({ baseLoadKw }) => baseLoadKw),
    ...(briefing.realTime
      ? [
          series("buy price, per MWh", ({ buyPerKwh }) => perMwh(buyPerKwh)),
          series("sell price, per MWh", ({ sellPerKwh }) => perMwh(sellPerKwh)),
        ]
      : []),
  ];
}

/** What a reader of the log expects of the day: before it, and then after each measurement. */
function forecastsOf({ site, day, briefing }: Scored, outcome: Conditions): Conditions[] {
  const run = RunStarted.create({ site, day, briefing });
  const tracker = track(forecaster, run);
  let view = initialView(run);
  const settled = () => {
    for (let owed = tracker.owed(); owed; owed = tracker.owed()) {
      tracker.apply(owed);
      view = evolveView(view, owed);
    }
    return view.forecast;
  };
  const forecasts = [settled()];
  for (let step = 0; step < day.stepCount; step++) {
    const value = StepMeasured.create({
      step,
      baseLoadKw: outcome.baseLoadKw[step],
      availableKw: outcome.availableKw.map(({ values }) => values[step]),
      prices: briefing.realTime && { buyPerKwh: outcome.buyPerKwh[step], sellPerKwh: outcome.sellPerKwh[step] },
    });
    tracker.apply(event({ $case: "stepMeasured", value }));
    forecasts.push(settled());
  }
  return forecasts;
}

/** Below this share of the day's peak it is night, when any solar forecast is right. */
const DARK_SHARE = 0.01;

/** Adds one day to each series' score: every forecast, against the three hours that follow it. */
export function scoreDay(scores: Map<string, Score>, scored: Scored, outcome: Conditions): void {
  const [first, ...later] = forecastsOf(scored, outcome);
  const horizonSteps = HORIZON_MINUTES / scored.day.stepMinutes;
  for (const { name, of, byDaylight } of seriesOf(scored)) {
    const none = () => ({ squared: 0, absolute: 0 });
    const score = scores.get(name) ?? { days: 0, count: 0, corrected: none(), dayAhead: none(), persistence: none() };
    scores.set(name, score);
    score.days++;
    const [actual, dayAhead] = [of(outcome), of(first)];
    const dark = byDaylight ? DARK_SHARE * Math.max(...actual) : -Infinity;
    later.forEach((forecast, step) => {
      if (actual[step] <= dark) return;
      const corrected = of(forecast);
      for (let ahead = step + 1; ahead <= step + horizonSteps && ahead < actual.length; ahead++) {
        score.count++;
        addError(score.corrected, corrected[ahead] - actual[ahead]);
        addError(score.dayAhead, dayAhead[ahead] - actual[ahead]);
        addError(score.persistence, actual[step] - actual[ahead]);
      }
    });
  }
}

function addError(errors: Errors, error: number): void {
  errors.squared += error ** 2;
  errors.absolute += Math.abs(error);
}
