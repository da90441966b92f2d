import { randomUUID } from "node:crypto";
import { access, constants, open, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Entry } from "@sunshift/contracts";
import { InputError, messageOf } from "@sunshift/errors";
import { entryLine, parseLog, resemblesLog } from "./lines.ts";

const MEBIBYTE = 2 ** 20;
export const MAX_LOG_BYTES = 256 * MEBIBYTE;

async function beginsLikeLog(file: string): Promise<boolean> {
  const handle = await open(file);
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(MEBIBYTE), 0, MEBIBYTE, 0);
    return resemblesLog(buffer.toString("utf8", 0, bytesRead));
  } finally {
    await handle.close();
  }
}

/** Throws InputError for what is no log, and ReplayMismatch for a log that is not as it was written. */
export async function readLogFile(file: string): Promise<Entry[]> {
  const refusal = (message: string) => new InputError({ file, message });
  const unreadable = (thrown: unknown) => {
    throw refusal(`cannot be read (${messageOf(thrown)}). Give the file that "simulate --log" wrote.`);
  };
  const found = await stat(file).catch(unreadable);
  if (found.size > MAX_LOG_BYTES) {
    throw refusal(`is over ${MAX_LOG_BYTES / MEBIBYTE} MiB, the limit for a log. Give the log of a single run.`);
  }
  if (!found.isFile() || !(await beginsLikeLog(file).catch(unreadable))) {
    throw refusal('is not a Sunshift log. Give the file that "simulate --log" wrote, as plain UTF-8.');
  }
  return parseLog(file, await readFile(file, "utf8").catch(unreadable));
}

function unwritable(file: string, thrown: unknown): InputError {
  const message = `the log cannot be written here (${messageOf(thrown)}). Name a file in a folder that exists and can be written to.`;
  return new InputError({ file, message });
}

/** Refuses a place where a log cannot go, or where it would replace anything but an earlier log. */
export async function checkLogDestination(file: string): Promise<void> {
  if (file === "") throw new InputError({ message: "The log's file name is empty. Give one, such as day.log." });
  const refuse = (thrown: unknown) => {
    throw unwritable(file, thrown);
  };
  await access(`${dirname(file)}/.`, constants.W_OK).catch(refuse);
  const found = await stat(file).catch(() => undefined);
  if (found && !(found.isFile() && (found.size === 0 || (await beginsLikeLog(file).catch(refuse))))) {
    throw new InputError({
      file,
      message: "exists and is not a Sunshift log, so it is left alone. Name another file.",
    });
  }
}

/** The file appears whole or not at all. */
export async function writeLogFile(file: string, entries: readonly Entry[]): Promise<void> {
  await checkLogDestination(file);
  const draft = join(dirname(file), `.${randomUUID()}.partial`);
  try {
    await writeFile(draft, chunks(entries), { flush: true });
    await rename(draft, file);
  } catch (thrown) {
    await rm(draft, { force: true });
    throw unwritable(file, thrown);
  }
}

const LINES_PER_WRITE = 200;

function* chunks(entries: readonly Entry[]): Generator<string> {
  for (let first = 0; first < entries.length; first += LINES_PER_WRITE) {
    yield `${entries
      .slice(first, first + LINES_PER_WRITE)
      .map(entryLine)
      .join("\n")}\n`;
  }
}
