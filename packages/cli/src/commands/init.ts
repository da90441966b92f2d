import { lstat, mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError, messageOf } from "@sunshift/errors";
import { addDays } from "@sunshift/series";
import { siteJsonSchema } from "@sunshift/site";
import type { Command } from "commander";
import { checkFolder } from "../output-folder.ts";
import { SCHEMA_FILE, STARTER_SITE } from "../starter-site.ts";
import { print, printJson } from "../terminal.ts";

const EXAMPLES = `
Examples:
  sunshift init my-plant
  sunshift init .`;

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a commented starter site that runs as it stands")
    .argument("<folder>", "where to write it; no file there is ever replaced")
    .option("--json", "print one JSON document, and nothing else, on standard output")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

/** All of the files or none, and never over or through anything that is there. */
async function writeNew(folder: string, files: ReadonlyMap<string, string>): Promise<void> {
  for (const file of files.keys()) {
    if (!(await lstat(file).catch(() => undefined))) continue;
    throw new InputError({ file, message: "exists, and init replaces nothing. Move it, or name another folder." });
  }
  const written: string[] = [];
  try {
    await mkdir(folder, { recursive: true });
    for (const [file, text] of files) {
      await writeFile(file, "", { flag: "wx" });
      written.push(file);
      await writeFile(file, text);
    }
  } catch (thrown) {
    for (const file of written) await rm(file, { force: true });
    const [reason] = messageOf(thrown).split(",");
    throw new InputError({ file: folder, message: `cannot be written to (${reason}). Name another folder.` });
  }
}

/** A path as one word of a command line. */
function shellWord(path: string): string {
  const word = path.startsWith("-") ? `./${path}` : path;
  if (/^[\p{L}\p{N}_./:@+-]+$/u.test(word)) return word;
  return process.platform === "win32" ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

async function run(folder: string, { json }: { json?: boolean }): Promise<void> {
  await checkFolder(folder);
  const [site, schema] = [join(folder, "site.yaml"), join(folder, SCHEMA_FILE)];
  await writeNew(
    folder,
    new Map([
      [site, STARTER_SITE],
      [schema, siteJsonSchema()],
    ]),
  );
  if (json) return printJson({ site, schema });

  const today = new Date().toISOString().slice(0, 10);
  const word = shellWord(site);
  print([
    `Wrote ${site}, and its schema for editors. It runs as it stands, on any date:`,
    "",
    `  sunshift check ${word}`,
    `  sunshift plan ${word} --date ${today}`,
    `  sunshift simulate ${word} --date ${today}`,
    `  sunshift backtest ${word} --from ${addDays(today, -7)} --to ${addDays(today, -1)}`,
    "",
    "Its comments show where your own files go. To see how one is read:",
    "",
    "  sunshift series prices.csv --as price",
  ]);
}
