/**
 * A symmetric matrix that stores each row from its first nonzero to the diagonal, and its L·D·Lᵀ factors.
 * Factoring fills in nothing outside that outline, and runs over contiguous memory.
 */
export class Skyline {
  readonly entries: Float64Array;
  /** Entry (row, column) is at `origin[row] + column`. */
  readonly origin: Int32Array;
  private readonly inversePivot: Float64Array;

  /** `sign` is the sign that each pivot has in exact arithmetic. */
  constructor(
    private readonly first: Int32Array,
    private readonly sign: Int8Array,
  ) {
    let size = 0;
    this.origin = first.map((column, row) => {
      size += row - column + 1;
      return size - row - 1;
    });
    this.entries = new Float64Array(size);
    this.inversePivot = new Float64Array(first.length);
  }

  /** About how many multiplications one factoring takes. */
  static work(first: Int32Array): number {
    return first.reduce((sum, column, row) => sum + (row - column) ** 2 / 2, 0);
  }

  factor(): void {
    const { entries, origin, first, inversePivot, sign } = this;
    for (let row = 0; row < first.length; row++) {
      const here = origin[row];
      const from = first[row];
      for (let column = from + 1; column < row; column++) {
        const there = origin[column];
        let at = Math.max(from, first[column]);
        // Separate sums do not wait for each other.
        let even = 0;
        let odd = 0;
        for (; at + 3 < column; at += 4) {
          const mine = (here + at) | 0;
          const theirs = (there + at) | 0;
          even += entries[mine] * entries[theirs] + entries[(mine + 2) | 0] * entries[(theirs + 2) | 0];
          odd +=
            entries[(mine + 1) | 0] * entries[(theirs + 1) | 0] + entries[(mine + 3) | 0] * entries[(theirs + 3) | 0];
        }
        for (; at < column; at++) even += entries[here + at] * entries[there + at];
        entries[here + column] -= even + odd;
      }
      const diagonal = entries[here + row];
      let pivot = diagonal;
      for (let column = from; column < row; column++) {
        const scaled = entries[here + column] * inversePivot[column];
        pivot -= scaled * entries[here + column];
        entries[here + column] = scaled;
      }
      // A pivot lost to rounding would poison all later rows. Holding its unknown still does no harm.
      inversePivot[row] = pivot * sign[row] > 1e-15 * Math.abs(diagonal) ? 1 / pivot : 0;
    }
  }

  /** Replaces the right-hand side with the solution. */
  solve(vector: Float64Array): void {
    const { entries, origin, first, inversePivot } = this;
    for (let row = 0; row < first.length; row++) {
      const here = origin[row];
      let sum = 0;
      for (let column = first[row]; column < row; column++) sum += entries[here + column] * vector[column];
      vector[row] -= sum;
    }
    for (let row = 0; row < first.length; row++) vector[row] *= inversePivot[row];
    for (let row = first.length - 1; row > 0; row--) {
      const here = origin[row];
      const value = vector[row];
      for (let column = first[row]; column < row; column++) vector[column] -= entries[here + column] * value;
    }
  }
}
