import type { RunProgress } from "@sunshift/library";

const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\u001b[K";

type Screen = Pick<NodeJS.WriteStream, "isTTY" | "write">;

/** Runs `work` under a one-line display that is wiped afterwards. Anything but a terminal gets nothing. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (progress: RunProgress) => void) => Promise<Result>,
  screen: Screen = process.stderr,
): Promise<Result> {
  let shown = "";
  function show(line: string): void {
    if (screen.isTTY && process.env.TERM !== "dumb" && line !== shown) screen.write(CLEAR_LINE + line);
    shown = line;
  }

  show(`${label}...`);
  try {
    return await work(({ step, stepCount }) => {
      const share = Math.min(1, step / stepCount);
      show(`${label} [${"#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${Math.floor(share * 100)}%`);
    });
  } finally {
    show("");
  }
}
