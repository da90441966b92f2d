import type { Battery } from "@sunshift/contracts";

/**
 * What each further kWh in a battery is worth at one moment: pieces from the bottom of its band to the top,
 * each worth no more than the one before.
 */
export interface ValueCurve {
  widthKwh: number[];
  valuePerKwh: number[];
}

/** Narrower pieces are what subtraction left over. */
const NEGLIGIBLE_KWH = 1e-9;

export function copyCurve({ widthKwh, valuePerKwh }: ValueCurve): ValueCurve {
  return { widthKwh: widthKwh.slice(), valuePerKwh: valuePerKwh.slice() };
}

/** Adds a use for energy, or a source that it would spare, in its place by value. */
export function addPiece({ widthKwh, valuePerKwh }: ValueCurve, width: number, value: number): void {
  if (width <= NEGLIGIBLE_KWH) return;
  let at = 0;
  while (at < valuePerKwh.length && valuePerKwh[at] > value) at++;
  if (valuePerKwh[at] === value) {
    widthKwh[at] += width;
    return;
  }
  for (let later = widthKwh.length; later > at; later--) {
    widthKwh[later] = widthKwh[later - 1];
    valuePerKwh[later] = valuePerKwh[later - 1];
  }
  widthKwh[at] = width;
  valuePerKwh[at] = value;
}

/** Keeps `keptKwh` of the curve, after its first `droppedKwh`. */
export function trim({ widthKwh, valuePerKwh }: ValueCurve, droppedKwh: number, keptKwh: number): void {
  let [count, fromKwh] = [0, -droppedKwh];
  for (let at = 0; at < widthKwh.length; at++) {
    const toKwh = fromKwh + widthKwh[at];
    const width = Math.min(keptKwh, toKwh) - Math.max(0, fromKwh);
    fromKwh = toKwh;
    if (width <= NEGLIGIBLE_KWH) continue;
    widthKwh[count] = width;
    valuePerKwh[count++] = valuePerKwh[at];
  }
  widthKwh.length = count;
  valuePerKwh.length = count;
}

/** What holding `energyKwh` is worth beside an empty band. Below the band, the first piece's value goes on. */
export function worth({ widthKwh, valuePerKwh }: ValueCurve, { minKwh }: Battery, energyKwh: number): number {
  let [sum, leftKwh] = [0, energyKwh - minKwh];
  for (let at = 0; at < widthKwh.length; at++) {
    if (leftKwh <= widthKwh[at] || at === widthKwh.length - 1) return sum + leftKwh * valuePerKwh[at];
    sum += widthKwh[at] * valuePerKwh[at];
    leftKwh -= widthKwh[at];
  }
  return sum;
}
