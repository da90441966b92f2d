import { type Briefing, type Conditions, Quantity, type SeriesForecast, type Site } from "@sunshift/contracts";

/** What is expected before any forecast: the known prices, and nothing else. */
export function blankForecast(site: Site, { buyPerKwh, sellPerKwh }: Briefing): Conditions {
  const zeros = buyPerKwh.map(() => 0);
  return { buyPerKwh, sellPerKwh, baseLoadKw: zeros, availableKw: site.renewables.map(() => ({ values: zeros })) };
}

export function reviseForecast(forecast: Conditions, series: SeriesForecast): Conditions {
  const revised = (values: number[]) =>
    values.slice(0, series.fromStep).concat(series.values, values.slice(series.fromStep + series.values.length));
  switch (series.quantity) {
    case Quantity.AVAILABLE_KW: {
      const values = revised(forecast.availableKw[series.renewable].values);
      return { ...forecast, availableKw: forecast.availableKw.with(series.renewable, { values }) };
    }
    case Quantity.BASE_LOAD_KW:
      return { ...forecast, baseLoadKw: revised(forecast.baseLoadKw) };
    case Quantity.BUY_PER_KWH:
      return { ...forecast, buyPerKwh: revised(forecast.buyPerKwh) };
    case Quantity.SELL_PER_KWH:
      return { ...forecast, sellPerKwh: revised(forecast.sellPerKwh) };
    case Quantity.UNSPECIFIED:
      throw new Error("a forecast does not say which quantity it is for");
  }
}
