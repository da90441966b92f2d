import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { intervalsIn, type ReadSeries, ZoneOffsets } from "@sunshift/series";
import { inert } from "./terminal.ts";

const CHUNK_CHARACTERS = 65_536;

function* chunksOf({ timeline, understood, warnings }: ReadSeries, timeZone: string): Generator<string> {
  const zone = new ZoneOffsets(timeZone);
  const member = (key: string, value: unknown) => `  "${key}": ${inert(JSON.stringify(value))},\n`;
  let chunk = `{\n${member("understood", understood)}${member("warnings", warnings)}  "intervals": [`;
  let comma = "";
  let last = { ms: Number.NaN, time: "" };
  for (const { startMs, endMs, value } of intervalsIn(timeline)) {
    const start = startMs === last.ms ? last.time : zone.timeAt(startMs);
    last = { ms: endMs, time: zone.timeAt(endMs) };
    chunk += `${comma}\n    { "start": "${start}", "end": "${last.time}", "value": ${JSON.stringify(value)} }`;
    comma = ",";
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield `${chunk}\n  ]\n}\n`;
}

/** Writes no faster than the reader takes it, so that years of minutes need no copy in memory. */
export async function printSeriesJson(series: ReadSeries, timeZone: string): Promise<void> {
  await pipeline(Readable.from(chunksOf(series, timeZone)), process.stdout, { end: false }).catch((thrown: unknown) => {
    // watchStreams has dealt with a failure to write.
    if (!(thrown instanceof Error && "syscall" in thrown)) throw thrown;
  });
}
