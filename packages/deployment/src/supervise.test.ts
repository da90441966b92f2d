import { restartDelayMs, supervise } from "./supervise.ts";

function fakeProcess(pid) {
  let end = () => {};
  const exited = new Promise((resolve) => {
    end = () => resolve({ code: 1, signal: null });
  });
  return { pid, exited, stop: async () => end() };
}

test("the first restarts are at once, and later ones wait longer, up to a limit", () => {
  expect([1, 2, 3, 4, 5, 6, 10, 5000].map(restartDelayMs)).toEqual([0, 0, 0, 250, 500, 1000, 10_000, 10_000]);
});

test("a restart that keeps failing is reported, backs off, and does not hold up stopping", async () => {
  const stop = new AbortController();
  const notices = [];
  let starts = 0;
  const start = async () => (starts++ === 0 ? fakeProcess(7) : Promise.reject(new Error("No room.")));
  const onNotice = (notice) => notices.push(notice) === 5 && stop.abort();
  const supervised = await supervise("ingest", start, { signal: stop.signal, onChange() {}, onNotice });

  await supervised.first.stop();
  await new Promise((resolve) => stop.signal.addEventListener("abort", resolve));
  await supervised.stop();

  expect(notices).toEqual([
    "ingest (process 7) exited with code 1. Restarting ingest.",
    "No room. Restarting ingest.",
    "No room. Restarting ingest.",
    "No room. Restarting ingest in 0.25 s.",
    "No room. Restarting ingest in 0.5 s.",
  ]);
  expect(starts).toBe(5);
  expect(supervised.info()).toMatchObject({ name: "ingest", pid: 7, restarting: true });
});
