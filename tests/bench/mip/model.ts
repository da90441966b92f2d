import type { ModelData } from "highs";

export type Term = [column: number, coefficient: number];

/** A sparse model, built row by row. The benchmark has its own, so that no change to the planner's moves the baseline. */
export class MipModel {
  offset = 0;
  private readonly columns: { lower: number; upper: number; cost: number; whole: boolean }[] = [];
  private readonly rows: { lower: number; upper: number; terms: Term[] }[] = [];

  real(lower: number, upper: number, cost = 0): number {
    return this.columns.push({ lower, upper, cost, whole: false }) - 1;
  }

  whole(lower: number, upper: number): number {
    return this.columns.push({ lower, upper, cost: 0, whole: true }) - 1;
  }

  row(lower: number, upper: number, ...terms: Term[]): void {
    this.rows.push({ lower, upper, terms });
  }

  data(): ModelData {
    const { columns, rows, offset } = this;
    const size = { numCols: columns.length, numRows: rows.length };
    const terms = rows.flatMap((row) => row.terms);
    const starts = new Int32Array(rows.length + 1);
    for (const [at, row] of rows.entries()) starts[at + 1] = starts[at] + row.terms.length;
    return {
      ...size,
      offset,
      colCost: columns.map(({ cost }) => cost),
      colLower: columns.map(({ lower }) => lower),
      colUpper: columns.map(({ upper }) => upper),
      integrality: columns.map(({ whole }) => (whole ? 1 : 0)),
      rowLower: rows.map(({ lower }) => lower),
      rowUpper: rows.map(({ upper }) => upper),
      matrix: {
        ...size,
        format: "csr",
        starts,
        indices: terms.map(([column]) => column),
        values: terms.map(([, coefficient]) => coefficient),
      },
    };
  }
}
