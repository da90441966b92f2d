import { Dispatch } from "@sunshift/contracts";
import type { RunView } from "@sunshift/run";

/** Stands for "no limit" while keeping the sums exact enough. */
const AMPLE_KW = 1e8;
/** The price of passing a grid limit, in multiples of the day's largest price. */
const PAST_LIMIT = 1000;

/**
 * What it costs to cover a demand in one step, from the grid, the curtailable renewables and the `full` generators.
 * Piece n has one price, and reaches up to `endKw[n]`. One object serves step after step, as this is a hot loop.
 */
export class Supply {
  readonly pricePerKwh: Float64Array;
  readonly endKw: Float64Array;
  count = 0;
  readonly priceScale: number;
  /** What the hour costs where the first piece ends, with export at its most. */
  private firstCost = 0;

  constructor(private readonly view: RunView) {
    const { buyPerKwh, sellPerKwh } = view.forecast;
    const fuel = view.site.generators.map(({ costPerKwh }) => costPerKwh);
    const largest = (most: number, price: number) => Math.max(most, Math.abs(price));
    this.priceScale = buyPerKwh.reduce(largest, sellPerKwh.reduce(largest, fuel.reduce(largest, 0))) || 1;
    this.pricePerKwh = new Float64Array(fuel.length + 5);
    this.endKw = new Float64Array(fuel.length + 5);
  }

  hasPricesOf({ forecast }: RunView): boolean {
    return forecast.buyPerKwh === this.view.forecast.buyPerKwh && forecast.sellPerKwh === this.view.forecast.sellPerKwh;
  }

  /** Where export pays more than import costs, the cost is not convex, and these pieces sell at the buy price. */
  isConvex(step: number): boolean {
    return this.view.forecast.sellPerKwh[step] <= this.view.forecast.buyPerKwh[step];
  }

  set(step: number, curtailableKw: number, forcedKw: number): void {
    const { site, forecast } = this.view;
    const sell = Math.min(forecast.sellPerKwh[step], forecast.buyPerKwh[step]);
    const exportKw = Math.min(site.grid?.exportLimitKw ?? AMPLE_KW, sell < 0 ? forcedKw : AMPLE_KW);
    this.count = 0;
    this.offer(-PAST_LIMIT * this.priceScale, AMPLE_KW);
    this.offer(0, curtailableKw);
    this.offer(sell, exportKw);
    for (const { dispatch, costPerKwh, maxKw } of site.generators) {
      if (dispatch === Dispatch.FULL) this.offer(costPerKwh, maxKw);
    }
    this.offer(forecast.buyPerKwh[step], site.grid?.importLimitKw ?? AMPLE_KW);
    this.offer(PAST_LIMIT * this.priceScale, Infinity);
    this.endKw[0] = -exportKw;
    for (let piece = 1; piece < this.count; piece++) this.endKw[piece] += this.endKw[piece - 1];
    this.firstCost = -sell * exportKw;
  }

  costPerHour(demandKw: number): number {
    const { endKw, pricePerKwh } = this;
    let cost = this.firstCost + pricePerKwh[0] * Math.min(0, demandKw - endKw[0]);
    for (let piece = 1; demandKw > endKw[piece - 1]; piece++) {
      cost += pricePerKwh[piece] * (Math.min(demandKw, endKw[piece]) - endKw[piece - 1]);
    }
    return cost;
  }

  /** Keeps the pieces in order of price. Until `set` is done, `endKw` holds their widths. */
  private offer(pricePerKwh: number, widthKw: number): void {
    if (widthKw <= 0) return;
    let at = this.count++;
    for (; at > 0 && this.pricePerKwh[at - 1] > pricePerKwh; at--) {
      this.pricePerKwh[at] = this.pricePerKwh[at - 1];
      this.endKw[at] = this.endKw[at - 1];
    }
    this.pricePerKwh[at] = pricePerKwh;
    this.endKw[at] = widthKw;
  }
}
