const BARS = [..."▁▂▃▄▅▆▇█"];

/** One bar for each value, from the least to the greatest of them, and a space where there is none. */
export function sparkline(values: readonly (number | null)[]): string {
  const known = values.filter((value) => value !== null);
  const [least, most] = [Math.min(...known), Math.max(...known)];
  // Means of equal values differ by rounding, which must not be drawn as a shape.
  const height = most - least > 1e-9 * Math.abs(most) ? most - least : Number.POSITIVE_INFINITY;
  return values
    .map((value) => (value === null ? " " : BARS[Math.round(((value - least) / height) * (BARS.length - 1))]))
    .join("");
}

/** A share from 0 to 1 as a bar. One above 1 is full. */
export function gauge(share: number, width: number): string {
  return "█".repeat(Math.round(Math.min(1, share) * width)).padEnd(width, "·");
}
