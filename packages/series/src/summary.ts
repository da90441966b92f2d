import { gapsIn, rangeOf, type Span, type Timeline } from "./timeline.ts";
import { DAY_MS, localTime } from "./zone.ts";
import { ZoneOffsets } from "./zone-offsets.ts";

const MAX_GAPS_LISTED = 20;
const PARTS = 48;

/** Times are ISO 8601 with an offset. Means are over time, and null where there is no value. */
export interface TimelineSummary {
  min: number;
  max: number;
  mean: number;
  range: { start: string; end: string };
  gapCount: number;
  /** The first few. */
  gaps: { start: string; end: string }[];
  /** The means of up to 48 equal parts of the range. */
  overRange: (number | null)[];
  /** The means of each half hour on the wall clock. */
  meanDay: (number | null)[];
}

/** Means over parts of equal length that repeat after the last. */
function meansOver(spanMs: number, parts: number) {
  const partMs = Math.ceil(spanMs / parts);
  const [sums, weights] = [new Float64Array(parts), new Float64Array(parts)];
  return {
    add(fromMs: number, toMs: number, value: number): void {
      for (let part = Math.floor(fromMs / partMs); part * partMs < toMs; part++) {
        const overlapMs = Math.min(toMs, (part + 1) * partMs) - Math.max(fromMs, part * partMs);
        const at = ((part % parts) + parts) % parts;
        sums[at] += value * overlapMs;
        weights[at] += overlapMs;
      }
    },
    means: () => Array.from(sums, (sum, at) => (weights[at] > 0 ? sum / weights[at] : null)),
  };
}

/** A long range is cut into whole days. Parts that hold more day than night, or less, would draw a false wave. */
function partsOf({ startMs, endMs }: Span): number {
  const days = Math.round((endMs - startMs) / DAY_MS);
  return days <= 12 ? PARTS : Math.round(days / Math.ceil(days / PARTS));
}

/** What a timeline that has values holds, small enough to show. */
export function summariseTimeline(timeline: Timeline, timeZone: string): TimelineSummary {
  const range = rangeOf(timeline);
  const zone = new ZoneOffsets(timeZone);
  const overRange = meansOver(range.endMs - range.startMs, partsOf(range));
  const meanDay = meansOver(DAY_MS, PARTS);
  let [min, max, sum, coveredMs] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0, 0];
  timeline.values.forEach((value, at) => {
    const [startMs, endMs] = [timeline.startMs[at], timeline.endMs[at]];
    const offsetMs = zone.offsetAtMs(startMs);
    overRange.add(startMs - range.startMs, endMs - range.startMs, value);
    meanDay.add(startMs + offsetMs, endMs + offsetMs, value);
    min = Math.min(min, value);
    max = Math.max(max, value);
    sum += value * (endMs - startMs);
    coveredMs += endMs - startMs;
  });

  const gaps = gapsIn(timeline, range);
  const inWords = (span: Span) => ({ start: localTime(span.startMs, timeZone), end: localTime(span.endMs, timeZone) });
  return {
    min,
    max,
    mean: sum / coveredMs,
    range: inWords(range),
    gapCount: gaps.length,
    gaps: gaps.slice(0, MAX_GAPS_LISTED).map(inWords),
    overRange: overRange.means(),
    meanDay: meanDay.means(),
  };
}
