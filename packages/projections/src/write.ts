import postgres, { type TransactionSql } from "postgres";
import type { Change } from "./rows.ts";
import { KEYS, type Table } from "./schema.ts";

type Row = Change["row"];

/** Postgres cannot hold a NUL, so it is spelt out, as it is on a terminal. */
export function storableText(text: string): string {
  return text.replaceAll("\0", "\\u0000");
}

/** JSON whose every string, keys included, is storable. Escaped backslashes are matched so as to pass over them. */
function storableJson(rows: readonly Row[]): string {
  return JSON.stringify(rows).replace(/\\(?:\\|u0000)/g, (found) => (found === "\\\\" ? found : `\\${found}`));
}

/** A data exception, a broken constraint or a value over a limit: trying again would not help. */
export function isRefusedData(thrown: unknown): boolean {
  return thrown instanceof postgres.PostgresError && /^(22|23|54)/.test(thrown.code);
}

/** Each table's changes, merged to one for each row. */
function merged(changes: readonly Change[]): Map<Table, Map<string, Row>> {
  const tables = new Map<Table, Map<string, Row>>();
  for (const { table, row } of changes) {
    const rows = tables.get(table) ?? new Map<string, Row>();
    const key = KEYS[table].map((column) => row[column]).join("/");
    tables.set(table, rows.set(key, { ...rows.get(key), ...row }));
  }
  return tables;
}

/** One statement a table, however many rows. Only names from our own code enter its text; values travel as JSON. */
export async function write(sql: TransactionSql, changes: readonly Change[]): Promise<void> {
  const statements = [...merged(changes)].map(([table, byKey]) => {
    const rows = [...byKey.values()];
    const keys: readonly string[] = KEYS[table];
    const columns = [...new Set(rows.flatMap(Object.keys))].sort();
    const updates = columns
      .filter((column) => !keys.includes(column))
      .map((column) => `${column} = coalesce(excluded.${column}, stored.${column})`);
    const statement = `
      insert into sunshift.${table} as stored (${columns})
      select ${columns} from jsonb_populate_recordset(null::sunshift.${table}, $1::text::jsonb)
      on conflict (${keys}) do update set ${updates}`;
    return sql.unsafe(statement, [storableJson(rows)], { prepare: true });
  });
  await Promise.all(statements);
}
