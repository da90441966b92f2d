import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm, rmdir, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { InputError, messageOf } from "@sunshift/errors";

const DRAFT_PREFIX = ".sunshift-";

function refusal(folder: string, thrown: unknown): InputError {
  // Node's message goes on to name the call and our draft, which mean nothing to the user.
  const [reason] = messageOf(thrown).split(",");
  return new InputError({ file: folder, message: `cannot be written to (${reason}). Name another folder.` });
}

/** Refuses a folder that cannot be made or written to, and leaves nothing behind. */
export async function checkFolder(folder: string): Promise<void> {
  if (folder === "") throw new InputError({ message: "The folder's name is empty. Give one, such as work-lists." });
  let existing = resolve(folder);
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  try {
    // Permissions do not tell the whole story, so try it.
    await rmdir(await mkdtemp(join(existing, DRAFT_PREFIX)));
  } catch (thrown) {
    throw refusal(folder, thrown);
  }
}

/** No file is replaced until all are written, so a full disk leaves the earlier ones whole. */
export async function writeFolder(folder: string, files: ReadonlyMap<string, string>): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    const draft = await mkdtemp(join(folder, DRAFT_PREFIX));
    try {
      for (const [name, text] of files) await writeFile(join(draft, name), text);
      for (const name of files.keys()) await rename(join(draft, name), join(folder, name));
    } finally {
      await rm(draft, { recursive: true });
    }
  } catch (thrown) {
    throw refusal(folder, thrown);
  }
}
