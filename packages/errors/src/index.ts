/** One thing wrong with the input. The message says what, and how to mend it. */
export interface Fault {
  file?: string;
  line?: number;
  message: string;
}

export function describeFault({ file, line, message }: Fault): string {
  if (file === undefined) return message;
  return `${file}${line === undefined ? "" : `:${line}`}: ${message}`;
}

/** Bad input, as opposed to a failure of ours. The command prints it without a stack trace and exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly faults: readonly Fault[];

  constructor(...faults: Fault[]) {
    super(faults.map(describeFault).join("\n"));
    this.faults = faults;
  }
}

export function messageOf(thrown: unknown): string {
  return typeof thrown === "object" && thrown !== null && "message" in thrown ? String(thrown.message) : String(thrown);
}

/** A deployment did not do what was asked. The command prints it without a stack trace and exits with 1. */
export class ServerError extends Error {
  override readonly name = "ServerError";
}
