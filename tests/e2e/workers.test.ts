import { loadSite, siteDay } from "@sunshift/site";
import { startWorkers } from "../../packages/library/src/batch/workers.ts";
import { DATE, workshop } from "./workshop.ts";

test("a worker that the watchdog ends still gives its day, with the fallback recorded", async () => {
  const { site, day, briefing, drift, measured } = siteDay(await loadSite(`${workshop()}/site.yaml`), DATE);
  const settings = { site, day, briefing, seed: 1, policy: { name: "offline", drift } };
  // No thread starts in a millisecond.
  const workers = startWorkers(1, { watchdogMs: 1 });
  const outcomes = await Promise.all([1, 2].map(() => workers.run({ settings, measured: measured() })));
  await workers.close();
  for (const { figures, warnings } of outcomes) {
    expect(figures.unitsOnTime).toBe(10);
    expect(warnings).toEqual([expect.stringContaining("the planner gave no answer")]);
  }
});
