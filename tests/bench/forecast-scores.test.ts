import { RenewableKind, RunStarted } from "@sunshift/contracts";
import { seededRandom } from "@sunshift/random";
import { addDays, localDay } from "@sunshift/series";
import { scoreDay } from "./forecast-scores.ts";

const STEPS = 48;
const [HISTORY_DAYS, SCORED_DAYS] = [14, 30];

/** Generated days of one series: a daily shape, and weather that drifts and flickers. */
function generated(name, valueAt) {
  const random = seededRandom(1, name);
  let [slow, fast] = [0, 0];
  return Array.from({ length: HISTORY_DAYS + SCORED_DAYS }, () =>
    Array.from({ length: STEPS }, (_, step) => {
      slow = 0.95 * slow + 0.5 * (random() - 0.5);
      fast = 0.4 * fast + 0.6 * (random() - 0.5);
      return valueAt(step / 2, slow + fast, random());
    }),
  );
}

const share = (value) => Math.max(0, Math.min(1, value));
const solar = generated(
  "solar",
  (hour, off) => 100 * share(Math.sin(((hour - 6) * Math.PI) / 12)) * share(0.6 + off / 2),
);
const wind = generated("wind", (_, off) => 100 * share(0.4 + off / 3));
const load = generated("load", (hour, off) => (hour >= 7 && hour < 17 ? 30 : 12) + 4 * off);
const spot = generated(
  "spot",
  (hour, off, luck) => (hour >= 17 && hour < 21 ? 0.2 : 0.08) + 0.04 * off + (luck < 0.01 ? 3 : 0),
);
const buy = spot.map((day) => day.map((perKwh) => perKwh + 0.1));

const scores = new Map();
for (let at = HISTORY_DAYS; at < HISTORY_DAYS + SCORED_DAYS; at++) {
  const known = (days) => ({
    earlierDays: days
      .slice(at - HISTORY_DAYS, at)
      .toReversed()
      .map((values, ago) => ({ daysAgo: ago + 1, values })),
  });
  const run = RunStarted.create({
    site: {
      renewables: [
        { id: "solar", kind: RenewableKind.SOLAR, ratedKw: 100 },
        { id: "wind", kind: RenewableKind.WIND, ratedKw: 100 },
      ],
    },
    day: localDay(addDays("2025-06-01", at), "UTC", 30),
    briefing: {
      baseLoadKw: known(load),
      availableKw: [known(solar), known(wind)],
      realTime: { buyPerKwh: known(buy), sellPerKwh: known(spot) },
    },
  });
  const availableKw = [{ values: solar[at] }, { values: wind[at] }];
  scoreDay(scores, run, { buyPerKwh: buy[at], sellPerKwh: spot[at], baseLoadKw: load[at], availableKw });
}

test.each(["solar, kW", "wind, kW", "base load, kW", "buy price, per MWh", "sell price, per MWh"])(
  "on generated days the corrected forecast of %s beats persistence and the day-ahead one",
  (name) => {
    const { days, corrected, dayAhead, persistence } = scores.get(name);
    expect(days).toBe(SCORED_DAYS);
    expect(corrected.squared).toBeLessThan(persistence.squared);
    expect(corrected.absolute).toBeLessThan(persistence.absolute);
    expect(corrected.absolute).toBeLessThan(dayAhead.absolute);
  },
);
