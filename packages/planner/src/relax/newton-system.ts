import type { LinearModel } from "../model/linear-model.ts";
import { Skyline } from "./skyline.ts";

const ELIMINATED = -1;

/** Keeps an equation's pivot away from zero. */
const REGULARISATION = 1e-11;

/**
 * Solves the linear system of one interior-point step,
 *
 *   columnWeight·dx + Aᵀ·dy = f
 *   A·dx − rowWeight·dy     = g          where an equation's weight is 0.
 *
 * Inequalities, and the columns that stand in none, are eliminated outright. The rest are ordered by step.
 * No row reaches further in time than an operation lasts, so what remains is a narrow band.
 */
export class NewtonSystem {
  readonly isEquation: Uint8Array;
  /** About how many multiplications one `factor` takes. */
  readonly work: number;
  private readonly starts: Int32Array;
  private readonly indices: Int32Array;
  private readonly values: Float64Array;
  private readonly columnNode: Int32Array;
  private readonly rowNode: Int32Array;
  private readonly first: Int32Array;
  private readonly reduced: Float64Array;
  /** Each pair of equations that share an eliminated column, and the product of its coefficients in them. */
  private readonly pairs: { column: number; high: number; low: number; product: number }[] = [];
  private skyline: Skyline | undefined;

  constructor(model: LinearModel) {
    this.starts = Int32Array.from(model.starts);
    this.indices = Int32Array.from(model.indices);
    this.values = Float64Array.from(model.values);
    this.isEquation = Uint8Array.from(model.rowLower.map((lower, row) => Number(lower === model.rowUpper[row])));
    this.columnNode = new Int32Array(model.cost.length).fill(ELIMINATED);
    this.rowNode = new Int32Array(model.rowLower.length).fill(ELIMINATED);
    const count = this.numberNodes(model.steps);
    this.reduced = new Float64Array(count);
    this.first = new Int32Array(count).map((_, node) => node);
    this.traceOutline();
    this.work = Skyline.work(this.first);
  }

  /** Latest step first, which gives a narrower band than earliest first. */
  private numberNodes(steps: number[]): number {
    const { starts, indices, isEquation } = this;
    const stepCount = steps.reduce((most, step) => Math.max(most, step + 1), 1);
    const byStep = Array.from({ length: stepCount }, (): { columns: number[]; rows: number[] } => ({
      columns: [],
      rows: [],
    }));
    const kept = new Uint8Array(steps.length);
    isEquation.forEach((equation, row) => {
      let step = 0;
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        step = Math.max(step, steps[indices[at]]);
        if (!equation) kept[indices[at]] = 1;
      }
      if (equation) byStep[step].rows.push(row);
    });
    kept.forEach((keep, column) => {
      if (keep) byStep[steps[column]].columns.push(column);
    });
    let count = 0;
    for (const { columns, rows } of byStep.reverse()) {
      for (const column of columns) this.columnNode[column] = count++;
      for (const row of rows) this.rowNode[row] = count++;
    }
    return count;
  }

  private traceOutline(): void {
    const { starts, indices, values, columnNode, rowNode, first } = this;
    const join = (one: number, other: number) => {
      first[Math.max(one, other)] = Math.min(first[Math.max(one, other)], one, other);
    };
    const seen: { node: number; value: number }[][] = [];
    rowNode.forEach((node, row) => {
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const column = indices[at];
        if (node === ELIMINATED) {
          for (let other = starts[row]; other < at; other++) join(columnNode[column], columnNode[indices[other]]);
        } else if (columnNode[column] !== ELIMINATED) {
          join(node, columnNode[column]);
        } else {
          seen[column] ??= [];
          seen[column].push({ node, value: values[at] });
          for (const other of seen[column]) {
            join(node, other.node);
            const [high, low] = [Math.max(node, other.node), Math.min(node, other.node)];
            this.pairs.push({ column, high, low, product: values[at] * other.value });
          }
        }
      }
    });
  }

  private matrix(): Skyline {
    if (this.skyline) return this.skyline;
    const sign = new Int8Array(this.first.length).fill(1);
    for (const node of this.rowNode) if (node !== ELIMINATED) sign[node] = -1;
    this.skyline = new Skyline(this.first, sign);
    return this.skyline;
  }

  /** Factors the system for these weights, and gives its solver, which writes `dx` and `dy`. */
  factor(columnWeight: Float64Array, rowWeight: Float64Array) {
    const { starts, indices, values, columnNode, rowNode } = this;
    const skyline = this.matrix();
    const { entries, origin } = skyline;
    entries.fill(0);
    for (let column = 0; column < columnNode.length; column++) {
      const node = columnNode[column];
      if (node !== ELIMINATED) entries[origin[node] + node] = columnWeight[column];
    }
    for (const { column, high, low, product } of this.pairs)
      entries[origin[high] + low] -= product / columnWeight[column];
    for (let row = 0; row < rowNode.length; row++) {
      const node = rowNode[row];
      if (node !== ELIMINATED) entries[origin[node] + node] -= REGULARISATION;
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const one = columnNode[indices[at]];
        if (node === ELIMINATED) {
          for (let back = starts[row]; back <= at; back++) {
            const other = columnNode[indices[back]];
            entries[origin[Math.max(one, other)] + Math.min(one, other)] +=
              (values[at] * values[back]) / rowWeight[row];
          }
        } else if (one !== ELIMINATED) {
          entries[origin[Math.max(one, node)] + Math.min(one, node)] += values[at];
        }
      }
    }
    skyline.factor();
    return (f: Float64Array, g: Float64Array, dx: Float64Array, dy: Float64Array) => {
      this.reduce(columnWeight, rowWeight, f, g);
      skyline.solve(this.reduced);
      this.expand(columnWeight, rowWeight, f, g, dx, dy);
    };
  }

  private reduce(columnWeight: Float64Array, rowWeight: Float64Array, f: Float64Array, g: Float64Array): void {
    const { starts, indices, values, columnNode, rowNode, reduced } = this;
    for (let column = 0; column < f.length; column++) {
      if (columnNode[column] !== ELIMINATED) reduced[columnNode[column]] = f[column];
    }
    for (let row = 0; row < g.length; row++) {
      const node = rowNode[row];
      if (node !== ELIMINATED) reduced[node] = g[row];
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const column = indices[at];
        if (node === ELIMINATED) reduced[columnNode[column]] += (values[at] * g[row]) / rowWeight[row];
        else if (columnNode[column] === ELIMINATED) reduced[node] -= (values[at] * f[column]) / columnWeight[column];
      }
    }
  }

  private expand(
    columnWeight: Float64Array,
    rowWeight: Float64Array,
    f: Float64Array,
    g: Float64Array,
    dx: Float64Array,
    dy: Float64Array,
  ): void {
    const { starts, indices, values, columnNode, rowNode, reduced } = this;
    for (let column = 0; column < f.length; column++) {
      dx[column] = columnNode[column] === ELIMINATED ? f[column] / columnWeight[column] : reduced[columnNode[column]];
    }
    for (let row = 0; row < g.length; row++) {
      if (rowNode[row] === ELIMINATED) {
        let sum = -g[row];
        for (let at = starts[row]; at < starts[row + 1]; at++) sum += values[at] * dx[indices[at]];
        dy[row] = sum / rowWeight[row];
        continue;
      }
      dy[row] = reduced[rowNode[row]];
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const column = indices[at];
        if (columnNode[column] === ELIMINATED) dx[column] -= (values[at] * dy[row]) / columnWeight[column];
      }
    }
  }
}
