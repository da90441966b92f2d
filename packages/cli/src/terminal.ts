/** What a terminal acts on: control characters, line separators, and the marks that reorder text. */
const ACTIVE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Writes active characters as JSON would, so that a user's text is seen and never obeyed. */
export function inert(text: string): string {
  return text.replace(ACTIVE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function block(lines: readonly string[]): string {
  return lines.map((line) => `${inert(line)}\n`).join("");
}

export function print(lines: readonly string[]): void {
  process.stdout.write(block(lines));
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2).split("\n"));
}

export function printErrors(lines: readonly string[]): void {
  process.stderr.write(block(lines));
}

export function warn(warnings: readonly string[]): void {
  printErrors(warnings.map((warning) => `warning: ${warning}`));
}

/** A reader that leaves early, as `head` does, is no failure. Output that is lost any other way is one. */
export function watchStreams(failedExitCode: number): void {
  // With standard error gone there is nowhere left to complain.
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    printErrors([`error: the output could not be written (${error.message}).`]);
    process.exitCode = failedExitCode;
  });
}
