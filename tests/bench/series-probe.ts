// Reads one series file in a process of its own, so that the peak memory is the reader's alone.
import { readSeries, readSeriesFile } from "@sunshift/series";

const startMs = performance.now();
const file = await readSeriesFile(process.argv[2]);
const { timeline } = await readSeries([file], { as: "power", timeZone: "Europe/Berlin" });
console.log(timeline.values.length, performance.now() - startMs, process.resourceUsage().maxRSS / 1024);
