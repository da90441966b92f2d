import { isDeepStrictEqual } from "node:util";
import { Entry } from "@sunshift/contracts";
import { InputError } from "@sunshift/errors";
import { z } from "zod";
import { entryHash } from "./chain.ts";
import { nameEvent, ReplayMismatch } from "./mismatch.ts";

/** The version of the log's format that is written, and the newest that can be read. */
export const LOG_FORMAT = 1;

/** All that must stay as it is in later formats, so that this version can tell them from damage. */
const Header = z.object({ event: z.object({ runStarted: z.object({ format: z.number() }) }) });

export function entryLine(entry: Entry): string {
  return JSON.stringify(Entry.toJSON(entry));
}

/** Whether text has the marks of a log, however damaged. */
export function resemblesLog(text: string): boolean {
  return /^\uFEFF?\{(.*,)?\s*"(recordedAtMs|runStarted)"\s*:/m.test(text) || /^\uFEFF?\{"sequence":1,/.test(text);
}

function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function refuseNewerFormat(file: string, firstLine: string): void {
  const format = Header.safeParse(attempt(() => JSON.parse(firstLine))).data?.event.runStarted.format ?? LOG_FORMAT;
  if (format <= LOG_FORMAT) return;
  const message = `this log has format ${format}, and this Sunshift reads up to format ${LOG_FORMAT}. Replay it with a newer Sunshift.`;
  throw new InputError({ file, line: 1, message });
}

function parseEntry(line: string, previous: Entry | undefined): Entry {
  const sequence = (previous?.sequence ?? 0) + 1;
  const after = previous ? `, after ${nameEvent(previous.sequence, previous.event)},` : "";
  const json: unknown = attempt(() => JSON.parse(line));
  const entry = attempt(() => Entry.fromJSON(json));
  if (!entry?.event) {
    throw new ReplayMismatch(sequence, undefined, `line ${sequence}${after} is cut off or is not an entry`);
  }
  if (entry.sequence !== sequence) {
    const found = nameEvent(entry.sequence, entry.event);
    const fault = entry.sequence > sequence ? "it is missing or out of order" : "a line was added or repeated";
    throw new ReplayMismatch(sequence, undefined, `${fault}: line ${sequence}${after} holds ${found}`);
  }
  if (entry.hash !== entryHash(previous?.hash ?? "", entry)) {
    throw new ReplayMismatch(sequence, entry.event, "it was changed or added, as its hash does not match");
  }
  // Reading drops unknown fields and converts wrong types, so the hash cannot see them.
  const written = entryLine(entry);
  if (line !== written && !isDeepStrictEqual(json, JSON.parse(written))) {
    throw new ReplayMismatch(sequence, entry.event, "it holds a field or a value that Sunshift did not write");
  }
  return entry;
}

/** The entries of one whole run, with the hash chain checked. */
export function parseLog(file: string, text: string): Entry[] {
  const lines = text
    .replace(/^\uFEFF/, "")
    .trimEnd()
    .split(/\r?\n/);
  refuseNewerFormat(file, lines[0]);
  const entries: Entry[] = [];
  for (const line of lines) entries.push(parseEntry(line, entries.at(-1)));
  if (!entries.some(({ event }) => event?.body?.$case === "runFinished")) {
    const last = nameEvent(entries.length, entries.at(-1)?.event);
    throw new ReplayMismatch(entries.length + 1, undefined, `it is missing: the log is cut off after ${last}`);
  }
  return entries;
}

/** Holds the entries of one whole run, from wherever they came, to all that a log file is held to. */
export function checkEntries(runId: string, entries: readonly Entry[]): Entry[] {
  return parseLog(runId, entries.map(entryLine).join("\n"));
}
