// Logs as released versions wrote them. They are never written again: a new format adds a file beside the old ones.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Entry } from "@sunshift/contracts";

/** A simulated day of a generated site, tileworks, with seed 2. Every algorithm was at version 1. */
export const FORMAT_1 = {
  text: gunzipSync(readFileSync(join(__dirname, "format-1.generated.log.gz"))).toString(),
  digest: "cb84abeda9ad08eb7c449f395f1b941c76ea4399d1bd66e140978356c4d3fc80",
  totalCost: 31.433926,
};

/** Fresh objects each time, so a test may change them. */
export function storedEvents({ text }) {
  return text
    .trimEnd()
    .split("\n")
    .map((line) => Entry.fromJSON(JSON.parse(line)).event);
}
