import { appendFileSync, renameSync, statSync } from "node:fs";

const MAX_LOG_BYTES = 10 * 1024 * 1024;

/** Appends lines to a file. A full file becomes PATH.1, in place of the one before it. */
export function logFile(path: string, maxBytes = MAX_LOG_BYTES): (line: string) => void {
  return (line) => {
    const bytes = Buffer.from(`${line}\n`).subarray(0, maxBytes);
    try {
      const sizeBytes = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
      if (sizeBytes + bytes.length > maxBytes) renameSync(path, `${path}.1`);
      appendFileSync(path, bytes, { mode: 0o600 });
    } catch {
      // A full disk may lose a line of a log, but must not end the process that restarts all the others.
    }
  };
}
