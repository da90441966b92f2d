import { InputError } from "@sunshift/errors";
import { readBytes } from "./decode.ts";
import type { SeriesFile } from "./options.ts";

export const MAX_FILE_MEGABYTES = 500;
/** Of one series, in all its files: fifteen years of one-minute values. */
export const MAX_ROWS = 8_000_000;

/** A series file from disk, refused unread if it is over the limit. */
export async function readSeriesFile(path: string): Promise<SeriesFile> {
  return { name: path, bytes: await readBytes(path, MAX_FILE_MEGABYTES) };
}

export function tooManyRows(file: string): InputError {
  return new InputError({ file, message: `takes the series over the limit of ${MAX_ROWS} rows. Leave out old rows.` });
}
