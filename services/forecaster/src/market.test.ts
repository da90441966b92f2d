import { localDay } from "@sunshift/series";
import fc from "fast-check";
import { marketOf, priceCorrections } from "./market.ts";

const day = localDay("2025-06-18", "UTC", 60);
const flat = (perKwh) => new Array(24).fill(perKwh);
const history = (days) => ({ dayAhead: [], earlierDays: days.map((values, at) => ({ daysAgo: at + 1, values })) });
const spot = [flat(0.09), flat(0.1).with(18, 9), flat(0.11)];
const buyPerKwh = history(spot.map((values) => values.map((perKwh) => perKwh + 0.05)));
const market = marketOf({ buyPerKwh, sellPerKwh: history(spot) }, day);
const seen = (values) => values.map((perKwh) => ({ buyPerKwh: perKwh + 0.05, sellPerKwh: perKwh }));

test("an earlier day's spike is not forecast again", () => {
  expect(market.sell.dayAheadPerKwh).toEqual(flat(0.1).with(18, 0.11));
});

test.each([[[9]], [[0.1, 0.1, 0.1, 9]]])("a spike is not expected to last: %j", (values) => {
  const [, sell] = priceCorrections(market, seen(values), day);
  expect(sell.fromStep).toBe(values.length);
  expect(Math.max(...sell.values)).toBeLessThan(0.12);
});

test("a level that has held for hours is believed, for both prices alike", () => {
  const [buy, sell] = priceCorrections(market, seen([0.3, 0.3, 0.3]), day);
  expect(sell.values[0]).toBeCloseTo(0.1 + 0.2 * Math.exp(-1 / 8), 4);
  expect(buy.values[0] - sell.values[0]).toBeCloseTo(0.05, 4);
});

test("the sell price moves with the site's own forecast of the buy price", () => {
  const { sell } = marketOf({ buyPerKwh: { ...buyPerKwh, dayAhead: flat(0.45) }, sellPerKwh: history(spot) }, day);
  expect(sell.dayAheadPerKwh).toEqual(flat(0.4));
});

test("a fixed feed-in tariff is left alone", () => {
  const fixed = marketOf({ buyPerKwh, sellPerKwh: { dayAhead: flat(0.07), earlierDays: [] } }, day);
  const corrections = priceCorrections(fixed, [{ buyPerKwh: -1, sellPerKwh: 0.07 }], day);
  expect(corrections.map(({ quantity }) => quantity)).toEqual(["QUANTITY_BUY_PER_KWH"]);
});

test("whatever is seen, selling is not forecast to pay more than buying costs", () => {
  const price = fc.integer({ min: -1000, max: 9000 }).map((perMwh) => perMwh / 1000 + 0.0005);
  const prices = fc.array(fc.record({ buyPerKwh: price, sellPerKwh: price }), { minLength: 1, maxLength: 23 });
  const holds = fc.property(prices, (today) => {
    const [buy, sell] = priceCorrections(market, today, day);
    return sell.values.every((perKwh, at) => perKwh <= buy.values[at]);
  });
  fc.assert(holds, { seed: 1 });
});
