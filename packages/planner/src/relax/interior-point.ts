import type { LinearModel } from "../model/linear-model.ts";
import type { NewtonSystem } from "./newton-system.ts";

export interface LinearSolution {
  values: Float64Array;
  /** What a unit more on each row's right-hand side would add to the objective. */
  rowDuals: Float64Array;
}

const MAX_ITERATIONS = 80;
/** Rounding needs no more than this, and the bound is proven whatever it is. */
const RELATIVE_GAP = 2e-5;
const FEASIBLE_WITHIN = 1e-3;
/** An interior needs some width, even where a column is fixed. */
const LEAST_WIDTH = 1e-6;
const START_PRODUCT = 10;
const STEP_DAMPING = 0.995;

/**
 * Mehrotra's predictor-corrector method. Gives nothing if it does not converge.
 *
 * Each bound and each inequality is a pair of a slack and a price, both kept positive while their product is led
 * to zero. The arrays of pairs hold all lower bounds, then all upper bounds, then the rows.
 */
export function interiorPoint(model: LinearModel, system: NewtonSystem): LinearSolution | undefined {
  const iterate = new Iterate(model, system);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const { objective, violation, gap } = iterate.measure();
    if (!Number.isFinite(gap + violation)) return undefined;
    if (violation < FEASIBLE_WITHIN && gap < RELATIVE_GAP * (1 + Math.abs(objective))) {
      return { values: iterate.x, rowDuals: iterate.y.map((dual) => -dual) };
    }
    iterate.advance();
  }
  return undefined;
}

class Iterate {
  readonly x: Float64Array;
  readonly y: Float64Array;
  private readonly columns: number;
  private readonly cost: Float64Array;
  /** Per row: 1 for ≤, −1 for ≥, 0 for an equation, whose pair stays at zero slack. */
  private readonly side: Int8Array;
  private readonly limit: Float64Array;
  private readonly pairCount: number;
  private readonly slack: Float64Array;
  private readonly price: Float64Array;
  private readonly slackStep: Float64Array;
  private readonly priceStep: Float64Array;
  private readonly target: Float64Array;
  private readonly reducedCost: Float64Array;
  private readonly rowResidual: Float64Array;
  private readonly columnWeight: Float64Array;
  private readonly rowWeight: Float64Array;
  private readonly f: Float64Array;
  private readonly g: Float64Array;
  private readonly dx: Float64Array;
  private readonly dy: Float64Array;

  constructor(
    private readonly model: LinearModel,
    private readonly system: NewtonSystem,
  ) {
    const columns = model.cost.length;
    const rows = model.rowLower.length;
    const perColumn = () => new Float64Array(columns);
    const perRow = () => new Float64Array(rows);
    const perPair = () => new Float64Array(2 * columns + rows);
    this.columns = columns;
    this.cost = Float64Array.from(model.cost);
    this.x = perColumn();
    this.reducedCost = perColumn();
    this.columnWeight = perColumn();
    this.f = perColumn();
    this.dx = perColumn();
    this.y = perRow();
    this.limit = perRow();
    this.rowResidual = perRow();
    this.rowWeight = perRow();
    this.g = perRow();
    this.dy = perRow();
    this.slack = perPair();
    this.price = perPair().fill(1);
    this.slackStep = perPair();
    this.priceStep = perPair();
    this.target = perPair();
    this.side = new Int8Array(rows);

    model.cost.forEach((cost, column) => {
      const width = Math.max(LEAST_WIDTH, model.upper[column] - model.lower[column]);
      // A costly column starts near its lower bound, so that all products start alike.
      const above = Math.min(width / 2, START_PRODUCT / Math.max(cost, Number.MIN_VALUE));
      this.x[column] = model.lower[column] + above;
      this.startPair(column, above);
      this.startPair(columns + column, width - above);
    });
    system.isEquation.forEach((equation, row) => {
      const atMost = Number.isFinite(model.rowUpper[row]);
      this.limit[row] = atMost ? model.rowUpper[row] : model.rowLower[row];
      if (equation) return;
      this.side[row] = atMost ? 1 : -1;
      this.startPair(2 * columns + row, 1);
      this.y[row] = this.side[row] * this.price[2 * columns + row];
    });
    this.pairCount = 2 * columns + this.side.filter((side) => side !== 0).length;
  }

  private startPair(pair: number, slack: number): void {
    this.slack[pair] = slack;
    this.price[pair] = START_PRODUCT / slack;
  }

  /** Updates the residuals, and says how far from optimal the iterate is. */
  measure() {
    const { x, y, cost, reducedCost, rowResidual, side, slack, limit, columns } = this;
    const { starts, indices, values } = this.model;
    reducedCost.set(cost);
    let [objective, violation, gap] = [0, 0, 0];
    for (let row = 0; row < y.length; row++) {
      let room = limit[row];
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        room -= values[at] * x[indices[at]];
        reducedCost[indices[at]] += values[at] * y[row];
      }
      rowResidual[row] = room - side[row] * slack[2 * columns + row];
      violation = Math.max(violation, Math.abs(rowResidual[row]));
      gap += Math.abs(room * y[row]);
    }
    for (let column = 0; column < columns; column++) {
      objective += cost[column] * x[column];
      gap += reducedCost[column] * (reducedCost[column] > 0 ? slack[column] : -slack[columns + column]);
    }
    return { objective, violation, gap };
  }

  advance(): void {
    const { slack, price, slackStep, priceStep, target, columns, x, y, dx, dy } = this;
    for (let column = 0; column < columns; column++) {
      this.columnWeight[column] = price[column] / slack[column] + price[columns + column] / slack[columns + column];
    }
    for (let row = 0; row < y.length; row++) this.rowWeight[row] = slack[2 * columns + row] / price[2 * columns + row];
    const solve = this.system.factor(this.columnWeight, this.rowWeight);

    // Predict with every product aimed at zero. How far that gets says how much centring the real step needs.
    target.fill(0);
    const predicted = this.direction(solve);
    let [now, then] = [0, 0];
    for (let pair = 0; pair < slack.length; pair++) {
      now += slack[pair] * price[pair];
      then += (slack[pair] + predicted.primal * slackStep[pair]) * (price[pair] + predicted.dual * priceStep[pair]);
    }
    const centre = ((then / now) ** 3 * now) / this.pairCount;
    for (let pair = 0; pair < slack.length; pair++) target[pair] = centre - slackStep[pair] * priceStep[pair];

    const { primal, dual } = this.direction(solve);
    for (let column = 0; column < columns; column++) x[column] += primal * dx[column];
    for (let row = 0; row < y.length; row++) y[row] += dual * dy[row];
    for (let pair = 0; pair < slack.length; pair++) {
      slack[pair] += primal * slackStep[pair];
      price[pair] += dual * priceStep[pair];
    }
  }

  /** The Newton step that takes each product to its target, and how much of it keeps all pairs positive. */
  private direction(solve: ReturnType<NewtonSystem["factor"]>) {
    const { slack, price, slackStep, priceStep, target, columns, side, f, g, dx, dy } = this;
    for (let column = 0; column < columns; column++) {
      const upper = columns + column;
      f[column] = target[column] / slack[column] - target[upper] / slack[upper] - this.reducedCost[column];
    }
    for (let row = 0; row < g.length; row++) {
      const pair = 2 * columns + row;
      g[row] = this.rowResidual[row] - side[row] * (target[pair] / price[pair] - slack[pair]);
    }
    solve(f, g, dx, dy);

    for (let pair = 0; pair < 2 * columns; pair++) {
      slackStep[pair] = pair < columns ? dx[pair] : -dx[pair - columns];
      priceStep[pair] = (target[pair] - price[pair] * slackStep[pair]) / slack[pair] - price[pair];
    }
    for (let row = 0; row < g.length; row++) {
      if (side[row] === 0) continue;
      const pair = 2 * columns + row;
      priceStep[pair] = side[row] * dy[row];
      slackStep[pair] = (target[pair] - slack[pair] * priceStep[pair]) / price[pair] - slack[pair];
    }
    return { primal: stepLength(slack, slackStep), dual: stepLength(price, priceStep) };
  }
}

function stepLength(values: Float64Array, steps: Float64Array): number {
  let length = 1 / STEP_DAMPING;
  for (let at = 0; at < values.length; at++) {
    if (values[at] + length * steps[at] < 0) length = -values[at] / steps[at];
  }
  return length * STEP_DAMPING;
}
