/** Powers that differ by less than this are equal. */
export const NEGLIGIBLE_KW = 1e-9;
/** Likewise for a cost per hour, and for a price. */
export const NEGLIGIBLE_COST = 1e-9;
/** A schedule may pass a limit by this much, in kW or kWh, and still count as holding it. */
export const SOLVER_TOLERANCE = 1e-4;

/**
 * A supply of power that S2 can move: a battery, a generator, the curtailable renewables together, or the grid.
 * Its cost is linear on each side of zero. Power only ever moves from one lever to another, so the balance holds.
 */
export interface Lever {
  kind: "battery" | "generator" | "renewables" | "grid";
  /** Whether it may be moved for the sake of cost. */
  full: boolean;
  kw: number;
  lowKw: number;
  highKw: number;
  /** The slope of its cost above zero, and below. */
  abovePerKwh: number;
  belowPerKwh: number;
}

/** Every lever of a site in one step. */
export interface Board {
  grid: Lever;
  renewables: Lever;
  /** The batteries, and then the generators. */
  equipment: Lever[];
}

export function copyBoard({ grid, renewables, equipment }: Board): Board {
  return { grid: { ...grid }, renewables: { ...renewables }, equipment: equipment.map((lever) => ({ ...lever })) };
}

export function costPerHour({ grid, equipment }: Board): number {
  const cost = ({ kw, abovePerKwh, belowPerKwh }: Lever) => kw * (kw > 0 ? abovePerKwh : belowPerKwh);
  return equipment.reduce((sum, lever) => sum + cost(lever), cost(grid));
}

/** How far a lever can rise before its cost bends or it meets its limit, and what each kWh of that costs. */
export function rise({ kw, highKw, abovePerKwh, belowPerKwh }: Lever) {
  return kw < -NEGLIGIBLE_KW
    ? { roomKw: Math.min(0, highKw) - kw, perKwh: belowPerKwh }
    : { roomKw: highKw - kw, perKwh: abovePerKwh };
}

/** How far a lever can fall in the same way, and what each kWh of that saves. */
export function fall({ kw, lowKw, abovePerKwh, belowPerKwh }: Lever) {
  return kw > NEGLIGIBLE_KW
    ? { roomKw: kw - Math.max(0, lowKw), perKwh: abovePerKwh }
    : { roomKw: kw - lowKw, perKwh: belowPerKwh };
}

export function transfer(rising: Lever, falling: Lever, kw: number): void {
  rising.kw += kw;
  falling.kw -= kw;
}

/** The lever with room that scores highest; the first of equals. */
function best(levers: readonly Lever[], move: typeof rise, sign: 1 | -1): Lever | undefined {
  const movable = levers.filter((lever) => move(lever).roomKw > NEGLIGIBLE_KW);
  return movable.sort((one, other) => sign * (move(other).perKwh - move(one).perKwh)).at(0);
}

/** Raises `levers`, the cheapest first, until the grid gives no more than `mostKw` or they can rise no further. */
export function relieveImport(grid: Lever, mostKw: number, levers: readonly Lever[]): void {
  while (grid.kw > mostKw + NEGLIGIBLE_KW) {
    const lever = best(levers, rise, -1);
    if (!lever) return;
    transfer(lever, grid, Math.min(rise(lever).roomKw, grid.kw - mostKw));
  }
}

/** Lowers `levers`, the dearest first, until the grid gives at least `leastKw` or they can fall no further. */
export function relieveExport(grid: Lever, leastKw: number, levers: readonly Lever[]): void {
  while (grid.kw < leastKw - NEGLIGIBLE_KW) {
    const lever = best(levers, fall, 1);
    if (!lever) return;
    transfer(grid, lever, Math.min(fall(lever).roomKw, leastKw - grid.kw));
  }
}
