import type { Sql } from "postgres";
import { projector, type Source } from "./projector.ts";
import { emptySchema, lock } from "./schema.ts";

export interface Rebuilt {
  events: number;
  runs: number;
  /** The events that gave no rows because they do not fit their run. */
  skippedEvents: number;
}

/** One transaction: readers see the old rows until the new ones are whole, and followers wait and then carry on. */
export function rebuild(sql: Sql, source: Source, signal: AbortSignal): Promise<Rebuilt> {
  return sql.begin(async (sql) => {
    await lock(sql);
    await emptySchema(sql);
    await sql`update sunshift.progress set log_id = ${await source.logId()}`;
    // Read under the lock, so that the new rows are no older than those that they replace.
    const lastPosition = await source.lastPosition();
    const project = projector(source.log);
    let events = 0;
    if (lastPosition > 0) {
      for await (const batch of source.tail(0, signal)) {
        await project(sql, batch);
        events += batch.length;
        if (batch.some(({ position }) => position >= lastPosition)) break;
      }
    }
    signal.throwIfAborted();
    const [counts] = await sql<Omit<Rebuilt, "events">[]>`
      select (select count(*)::integer from sunshift.runs) as runs,
        (select count(*)::integer from sunshift.skipped_events) as "skippedEvents"`;
    return { events, ...counts };
  });
}
