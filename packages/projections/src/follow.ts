import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "@sunshift/errors";
import type { Sql, TransactionSql } from "postgres";
import { projector, type Source } from "./projector.ts";
import { migrate, schemaVersion, tryLock } from "./schema.ts";

interface Progress {
  logId: string | null;
  position: number;
  /** Of the entry at `position`. */
  hash: string;
}

const LOCK_POLL_MS = 50;

const REBUILD = 'Run "sunshift rebuild" to replace what it holds, or point SUNSHIFT_POSTGRES_URL at another database.';

export async function readProgress(sql: Sql | TransactionSql): Promise<Progress> {
  const [progress] = await sql<Progress[]>`
    select log_id as "logId", position::float8 as position, hash from sunshift.progress`;
  if (!progress) throw new InputError({ message: `The database has lost its place in the log. ${REBUILD}` });
  return progress;
}

/** Runs `work` in a transaction with the lock. It polls, as a rebuild can hold the lock for longer than a drain. */
async function inTurn<Result extends object>(
  sql: Sql,
  signal: AbortSignal,
  work: (sql: TransactionSql) => Promise<Result>,
): Promise<Result> {
  for (;;) {
    let result: Result | undefined;
    await sql.begin(async (sql) => {
      if (!(await tryLock(sql))) return;
      // A commit that a crash loses takes its position with it, so it is only done again. And a replica that
      // freezes must not keep the lock.
      await sql`select set_config('synchronous_commit', 'off', true),
        set_config('idle_in_transaction_session_timeout', '90s', true)`;
      result = await work(sql);
    });
    if (result) return result;
    await sleep(LOCK_POLL_MS, undefined, { signal });
  }
}

/** Refuses a database that was filled from another log, or from more of this one than a restored backup has. */
async function checkOrigin(source: Source, logId: string, stored: Progress, signal: AbortSignal): Promise<void> {
  if (stored.logId !== logId) {
    throw new InputError({ message: `The database was filled from another event log. ${REBUILD}` });
  }
  if (stored.position === 0) return;
  if (stored.position <= (await source.lastPosition())) {
    for await (const [first] of source.tail(stored.position - 1, signal)) {
      if (first.entry.hash === stored.hash) return;
      break;
    }
    signal.throwIfAborted();
  }
  throw new InputError({ message: `The database holds events that the log does not, as after a restore. ${REBUILD}` });
}

/** Projects until `signal` aborts, something fails, or the database is no longer where this left it. */
export async function followOnce(sql: Sql, source: Source, signal: AbortSignal, onSound: () => void): Promise<void> {
  const logId = await source.logId();
  const start = await inTurn(sql, signal, async (sql) => {
    await migrate(sql);
    await sql`update sunshift.progress set log_id = ${logId} where log_id is null`;
    return readProgress(sql);
  });
  await checkOrigin(source, logId, start, signal);
  onSound();

  const project = projector(source.log);
  let readPosition = start.position;
  for await (const batch of source.tail(readPosition, signal)) {
    const { continues } = await inTurn(sql, signal, async (sql) => {
      const [stored] = await Promise.all([readProgress(sql), schemaVersion(sql)]);
      // Another replica may be ahead. A database that is behind has lost commits, and this batch would leave a gap.
      if (stored.logId !== logId || stored.position < readPosition) return { continues: false };
      const fresh = batch.filter(({ position }) => position > stored.position);
      await project(sql, fresh);
      return { continues: true };
    });
    if (!continues) return;
    readPosition = batch.at(-1)?.position ?? readPosition;
  }
}
