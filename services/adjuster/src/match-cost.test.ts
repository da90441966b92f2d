import fc from "fast-check";
import { costPerHour } from "./levers.ts";
import { matchCost } from "./match-cost.ts";

const whole = (min, max) => fc.integer({ min, max });
const price = (min, max) => whole(min, max).map((cents) => cents / 100);
const lever = (kind, low, high, slopes) =>
  fc.tuple(low, high, fc.nat(), slopes).map(([lowKw, highKw, place, [abovePerKwh, belowPerKwh]]) => {
    return { kind, full: true, lowKw, highKw, kw: lowKw + (place % (highKw - lowKw + 1)), abovePerKwh, belowPerKwh };
  });
const boards = fc.record({
  grid: lever("grid", whole(-8, 0), whole(0, 8), fc.tuple(price(-20, 40), price(-20, 40))),
  renewables: whole(0, 3).map((kw) => ({
    kind: "renewables",
    full: true,
    lowKw: 0,
    highKw: kw,
    kw,
    abovePerKwh: 0,
    belowPerKwh: 0,
  })),
  equipment: fc.array(
    fc.oneof(
      lever(
        "battery",
        whole(-3, 0),
        whole(0, 3),
        price(0, 15).map((wear) => [wear, -wear]),
      ),
      lever(
        "generator",
        fc.constant(0),
        whole(0, 4),
        price(0, 40).map((cost) => [cost, cost]),
      ),
    ),
    { maxLength: 4, size: "max" },
  ),
});
const levers = ({ grid, renewables, equipment }) => [grid, renewables, ...equipment];
const supplyKw = (board) => levers(board).reduce((sum, { kw }) => sum + kw, 0);

/** Every limit and bend is at a whole kW, so the least and the greatest cost are among these. */
function wholeKwCosts(start, range) {
  const settings = [start.renewables, ...start.equipment].reduce(
    (partial, each) => {
      const [from, to] = range(each);
      return partial.flatMap((chosen) =>
        Array.from({ length: to - from + 1 }, (_, up) => [...chosen, { ...each, kw: from + up }]),
      );
    },
    [[]],
  );
  return settings.flatMap(([renewables, ...equipment]) => {
    const kw = start.grid.kw + supplyKw(start) - supplyKw({ grid: start.grid, renewables, equipment });
    return kw < start.grid.lowKw || kw > start.grid.highKw
      ? []
      : [costPerHour({ grid: { ...start.grid, kw }, equipment })];
  });
}

test("the cost comes as near to its target as exhaustive search does, at any prices", () => {
  fc.assert(
    fc.property(boards, price(-400, 400), (start, change) => {
      const target = costPerHour(start) + change;
      const keeping = ({ kind, kw, lowKw }) => [kind === "renewables" ? kw : lowKw, kw];
      const nearest =
        change < 0
          ? Math.max(target, Math.min(...wholeKwCosts(start, ({ lowKw, highKw }) => [lowKw, highKw])))
          : Math.min(target, Math.max(...wholeKwCosts(start, keeping)));
      const board = matchCost(start, target);
      expect(costPerHour(board)).toBeCloseTo(nearest, 7);
      expect(supplyKw(board)).toBeCloseTo(supplyKw(start), 7);
      expect(levers(board).filter(({ kw, lowKw, highKw }) => kw < lowKw - 1e-7 || kw > highKw + 1e-7)).toEqual([]);
      if (Math.abs(nearest - costPerHour(start)) < 1e-9)
        expect(levers(board).map(({ kw }) => kw)).toEqual(levers(start).map(({ kw }) => kw));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
