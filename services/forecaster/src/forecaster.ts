import {
  type Briefing,
  type Day,
  type Event,
  event,
  type ForecastIssued,
  present,
  Quantity,
  type RunStarted,
  type SeriesForecast,
  type StepMeasured,
  type StepPrices,
} from "@sunshift/contracts";
import type { Decider } from "@sunshift/run";
import { type Correction, correctedKw, noCorrection, observe } from "./correction.ts";
import { outlooksOf } from "./day-ahead.ts";
import { type Market, marketOf, priceCorrections } from "./market.ts";
import type { Outlook } from "./outlook.ts";

/** One series that is corrected through the day. */
interface Track {
  quantity: Quantity;
  renewable: number;
  outlook: Outlook;
  /** The whole day, as the log's forecasts have it so far. */
  issuedKw: number[];
}

export interface ForecasterState {
  day: Day;
  briefing: Briefing;
  /** Of the last forecast issued. */
  version: number;
  tracks: Track[];
  /** Absent unless prices are real-time. */
  market?: Market;
  /** The real-time prices of each step measured. */
  prices: StepPrices[];
  /** Per track, after the last measurement. */
  corrections: Correction[];
  /** The measurements that have no forecast yet, oldest first. */
  owed: { step: number; corrections: Correction[] }[];
}

function initial(run: RunStarted): ForecasterState {
  const day = present(run.day, "the run's day");
  const briefing = present(run.briefing, "the run's briefing");
  const { baseLoad, renewables } = outlooksOf(present(run.site, "the run's site"), day, briefing);
  const tracks = [
    { quantity: Quantity.BASE_LOAD_KW, renewable: 0, outlook: baseLoad },
    ...renewables.map((outlook, renewable) => ({ quantity: Quantity.AVAILABLE_KW, renewable, outlook })),
  ].map((track) => ({ ...track, issuedKw: track.outlook.dayAheadKw }));
  const corrections = tracks.map(({ outlook }) => noCorrection(outlook.errors));
  const market = briefing.realTime && marketOf(briefing.realTime, day);
  return { day, briefing, version: 0, tracks, market, prices: [], corrections, owed: [] };
}

function evolve(state: ForecasterState, { body }: Event): ForecasterState {
  if (body?.$case === "stepMeasured") return afterMeasurement(state, body.value);
  if (body?.$case === "forecastIssued") return afterForecast(state, body.value);
  return state;
}

function afterMeasurement(state: ForecasterState, measured: StepMeasured): ForecasterState {
  const { step, baseLoadKw, availableKw } = measured;
  if (step >= state.day.stepCount) return state;
  const corrections = state.tracks.map(({ quantity, renewable, outlook }, index) => {
    const kw = quantity === Quantity.BASE_LOAD_KW ? baseLoadKw : Math.max(0, availableKw[renewable]);
    return observe(outlook, state.corrections[index], step, kw, state.day.stepMinutes / 60);
  });
  const prices = measured.prices ? [...state.prices, measured.prices] : state.prices;
  return { ...state, corrections, prices, owed: [...state.owed, { step, corrections }] };
}

function afterForecast(state: ForecasterState, { version, step, series }: ForecastIssued): ForecasterState {
  const tracks = state.tracks.map((track) => {
    const change = series.find(
      ({ quantity, renewable }) => quantity === track.quantity && renewable === track.renewable,
    );
    if (!change) return track;
    return { ...track, issuedKw: track.issuedKw.toSpliced(change.fromStep, change.values.length, ...change.values) };
  });
  return { ...state, version, tracks, owed: state.owed.filter((owed) => step === undefined || owed.step > step) };
}

function decide(state: ForecasterState): Event | undefined {
  const version = state.version + 1;
  if (version === 1) return event({ $case: "forecastIssued", value: { version, series: dayAheadSeries(state) } });

  const owed = state.owed.at(0);
  if (!owed) return undefined;
  const series = state.tracks.flatMap((track, index) => changeOf(track, owed.corrections[index], state.day));
  if (state.market) series.push(...priceCorrections(state.market, state.prices.slice(0, owed.step + 1), state.day));
  return event({ $case: "forecastIssued", value: { version, step: owed.step, series } });
}

function dayAheadSeries({ briefing, market, tracks }: ForecasterState): SeriesForecast[] {
  const known = (dayAheadPerKwh: number[]) => ({ dayAheadPerKwh, basis: "prices known a day ahead" });
  const { buy, sell } = market ?? { buy: known(briefing.buyPerKwh), sell: known(briefing.sellPerKwh) };
  const whole = { renewable: 0, fromStep: 0 };
  return [
    { ...whole, quantity: Quantity.BUY_PER_KWH, values: buy.dayAheadPerKwh, basis: buy.basis },
    { ...whole, quantity: Quantity.SELL_PER_KWH, values: sell.dayAheadPerKwh, basis: sell.basis },
    ...tracks.map(({ quantity, renewable, outlook }) => {
      return { quantity, renewable, fromStep: 0, values: outlook.dayAheadKw, basis: outlook.basis };
    }),
  ];
}

/** From the measured step to the last one that changed, which keeps the night out of the log. */
function changeOf(
  { quantity, renewable, outlook, issuedKw }: Track,
  correction: Correction,
  day: Day,
): SeriesForecast[] {
  const fromStep = correction.step;
  const values = correctedKw(outlook, correction, day.stepMinutes / 60);
  const length = values.findLastIndex((kw, index) => kw !== issuedKw[fromStep + index]) + 1;
  return length === 0 ? [] : [{ quantity, renewable, fromStep, values: values.slice(0, length), basis: "" }];
}

/** Issues the day-ahead forecast, and then one correction after each measurement. */
export const forecaster: Decider<ForecasterState> = { service: "forecaster", version: 1, initial, evolve, decide };
