import { appendFileSync, mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { InputError, messageOf } from "@sunshift/errors";
import { contentKey } from "../batch/job.ts";
import type { RunFigures } from "./report.ts";

const TITLE = "sunshift backtest journal";
const HEADER = `${TITLE} 1`;
const MAX_BYTES = 2 ** 28;

/** The runs that an unfinished backtest has done, each under a key of all that decided it. */
export interface Journal {
  find(key: string): RunFigures | undefined;
  note(key: string, figures: RunFigures): void;
  remove(): void;
}

export const NO_JOURNAL: Journal = { find: () => undefined, note: () => undefined, remove: () => undefined };

/** In the user's cache folder. Repeating a command gives the same name. */
export function journalPath(command: unknown): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const named = [XDG_CACHE_HOME, LOCALAPPDATA].find((folder) => folder && isAbsolute(folder));
  const cache = named ?? join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
  return join(cache, "sunshift", `backtest-${contentKey(command).slice(0, 24)}.journal`);
}

/** Refuses a file that is not a journal. One that cannot be written costs a warning, and nothing else. */
export function openJournal(path: string, warn: (warning: string) => void): Journal {
  const [header, ...lines] = earlierText(path).split("\n");
  const found = new Map(header === HEADER ? lines.flatMap(parseLine) : []);
  let started = header === HEADER;
  let writable = true;

  function attempt(write: () => void): void {
    try {
      if (writable) write();
    } catch (thrown) {
      writable = false;
      const [reason] = messageOf(thrown).split(",");
      warn(`${path} cannot be written (${reason}), so an interrupted backtest starts afresh. Name another journal.`);
    }
  }

  return {
    find: (key) => found.get(key),
    note: (key, figures) =>
      attempt(() => {
        if (!started) {
          mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
          rmSync(path, { force: true });
          appendFileSync(path, HEADER, { mode: 0o600 });
          started = true;
        }
        const record = JSON.stringify([key, figures]);
        // The line break comes first, so that a record never joins one that a kill has torn.
        appendFileSync(path, `\n${contentKey(record)} ${record}`);
      }),
    remove: () => attempt(() => rmSync(path, { force: true })),
  };
}

function parseLine(line: string): [string, RunFigures][] {
  const gap = line.indexOf(" ");
  const record = line.slice(gap + 1);
  return line.slice(0, gap) === contentKey(record) ? [JSON.parse(record)] : [];
}

/** Empty if there is no such file yet. */
function earlierText(path: string): string {
  const refusal = (why: string) => new InputError({ file: path, message: `${why}. Name another file as the journal.` });
  if (path === "") throw new InputError({ message: "The journal's name is empty. Give one, such as year.journal." });
  let text: string | undefined;
  let exists = false;
  try {
    const stats = statSync(path);
    exists = true;
    if (stats.isFile() && stats.size <= MAX_BYTES) text = readFileSync(path, "utf8");
  } catch {
    if (exists) throw refusal("cannot be read");
    return "";
  }
  if (text === undefined || !(text.startsWith(TITLE) || TITLE.startsWith(text))) {
    throw refusal("is not a backtest's journal, and is left as it is");
  }
  return text;
}
