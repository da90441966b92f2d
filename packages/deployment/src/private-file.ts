import { renameSync, rmSync, writeFileSync } from "node:fs";

/** Writes JSON that only its owner can read. A reader, or a start after a crash, finds the old file or the new. */
export function writePrivateJson(path: string, value: unknown): void {
  const draft = `${path}.draft`;
  // A file that is already there would keep its mode.
  rmSync(draft, { force: true });
  writeFileSync(draft, `${JSON.stringify(value, null, 2)}\n`, { mode: 0o600, flag: "wx", flush: true });
  renameSync(draft, path);
}
