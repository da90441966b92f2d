import type { Scan } from "./cell-readers.ts";
import { conditionsOf, ENTITY, namedColumn } from "./columns.ts";
import type { Header } from "./header.ts";
import { setting } from "./options.ts";
import { quote } from "./quote.ts";
import { faultAt, listNames, type Row, textAt } from "./table.ts";

export const UNIT_COLUMN = /^(units?|uom|unit[ _]of[ _]measure(ment)?|einheit|unité|unidade?|eenheid)\b:?/i;
/** Meters are replaced, and tariff registers take turns. Where these do stack, the repeated times show it. */
const CHANGES_WITHIN_A_SERIES = /^(id|sequence|meter|contador|serial|register|zone)/i;

/** Picks one entity's rows out of a file that may stack several. */
export function selectionOf(
  { table, options, warnings }: Omit<Scan, "body">,
  header: Header,
  market: string | undefined,
) {
  const { names } = header;
  const conditions = conditionsOf(options, table.file).map(([name, value]) => ({
    column: namedColumn(header, name, setting(options, "where"), table.file),
    value: value.toLowerCase(),
  }));
  const columns = conditions.map(({ column }) => column);

  // Where a zone has two auctions, the first is the coupled day-ahead market.
  const sequence = market === "ENTSO-E" ? names.findIndex((name) => /^sequence$/i.test(name)) : -1;
  const sequences = new Set<string>();
  if (sequence >= 0 && !columns.includes(sequence)) {
    for (const row of table.rows()) if (sequences.size < 20) sequences.add(textAt(row, sequence));
  }
  const main = [...sequences].find((name) => /\b1$/.test(name));
  const others = new Set([...sequences].filter((name) => main && name !== main && /\d$/.test(name)));
  if (main && others.size > 0) {
    const message = `has several auctions, and ${quote(main)} is read. Choose another with ${setting(options, "where")}.`;
    warnings.push({ file: table.file, message });
  }

  const watched = [...names.keys()].filter(
    (column) =>
      UNIT_COLUMN.test(names[column]) || (ENTITY.test(names[column]) && !CHANGES_WITHIN_A_SERIES.test(names[column])),
  );
  let first: Row | undefined;
  return {
    columns,
    has: (row: Row) =>
      !others.has(textAt(row, sequence)) &&
      conditions.every(({ column, value }) => textAt(row, column).toLowerCase() === value),
    /** Entities that never share a time would otherwise be mixed without a sign. */
    requireOneEntity(row: Row): void {
      first ??= row;
      for (const column of watched) {
        const [one, other] = [textAt(first, column), textAt(row, column)];
        if (one === other || one === "" || other === "") continue;
        const message =
          `column ${quote(names[column])} holds both ${quote(one)} and ${quote(other)}. ` +
          `Choose one with ${setting(options, "where", quote(`${names[column]}=${one}`))}.`;
        throw faultAt(table.file, row.line, message);
      }
    },
    noRowsFault() {
      const held = new Set<string>();
      for (const row of table.rows()) {
        if (row.line > header.line && held.size <= 20)
          held.add(columns.map((column) => textAt(row, column)).join(", "));
      }
      return faultAt(
        table.file,
        header.line,
        `no row matches ${setting(options, "where")}. The rows have ${listNames([...held])}.`,
      );
    },
  };
}
