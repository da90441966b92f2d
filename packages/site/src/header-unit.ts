export type Measure = "power" | "price";

/** If a column's name gives a unit other than kW or currency per kWh: the `scale` that would convert it. */
export function scaleForHeader(header: string, measure: Measure): string | undefined {
  const words = header.toLowerCase().split(/[^\p{L}\p{N}]+/u);
  const has = (...units: string[]) => units.some((unit) => words.includes(unit));
  if (measure === "price") {
    if (/mwh/i.test(header)) return "0.001";
    return has("ct", "cent", "cents", "pence") || (has("kwh") && has("c", "p")) ? "0.01" : undefined;
  }
  if (has("kw")) return undefined;
  if (has("wh")) return "0.001 divided by an interval's hours";
  if (/kwh/i.test(header)) return "1 divided by an interval's hours";
  if (/mwh/i.test(header)) return "1000 divided by an interval's hours";
  if (has("mw")) return "1000";
  return has("w", "watts") ? "0.001" : undefined;
}
