/** Prints the headings, and gives a function that prints each row as it comes. */
export function startTable(names: readonly string[], headings: readonly string[]) {
  const nameWidth = Math.max(...names.map(({ length }) => length));
  const printRow = (name: string, cells: readonly string[]) => {
    const padded = cells.map((cell, at) => cell.padStart(Math.max(9, headings[at].length)));
    console.log([name.padEnd(nameWidth), ...padded].join("  "));
  };
  printRow("", headings);
  return printRow;
}

/** How far `cost` is above `base`, as a share of the cost, which is how HiGHS measures its gap. */
export function percentAbove(cost: number | undefined, base: number | undefined): string {
  if (cost === undefined || base === undefined || !Number.isFinite(base)) return "-";
  return `${(cost === base ? 0 : (100 * (cost - base)) / Math.abs(cost)).toFixed(2)}%`.replace("-0.00", "0.00");
}
