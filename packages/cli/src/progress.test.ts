import { withProgress } from "./progress.ts";

async function shownOn(isTTY, TERM) {
  jest.replaceProperty(process, "env", { TERM });
  const written = [];
  const work = async (onProgress) => {
    for (const step of [500, 501]) onProgress({ step, stepCount: 1000 });
    throw new Error("stopped");
  };
  await expect(withProgress("Working", work, { isTTY, write: (text) => written.push(text) })).rejects.toThrow();
  return written.map((text) => text.replace("\r\u001b[K", ""));
}

test("a terminal is shown each change once, and is wiped even after a failure", async () => {
  expect(await shownOn(true, "xterm")).toEqual(["Working...", "Working [############            ] 50%", ""]);
});

test("a pipe, or a terminal that cannot wipe a line, is shown nothing", async () => {
  expect(await shownOn(false, "xterm")).toEqual([]);
  expect(await shownOn(true, "dumb")).toEqual([]);
});
