import { InputError } from "@sunshift/errors";
import type { Interval } from "./intervals.ts";

export interface Span {
  startMs: number;
  endMs: number;
}

/** Known values in time order, with no overlaps. Any time that no interval covers is a gap. */
export interface Timeline {
  startMs: Float64Array;
  endMs: Float64Array;
  values: Float64Array;
}

/** Joins the intervals of one or more files. They may overlap where they agree. */
export function timelineOf(intervals: Interval[]): Timeline {
  const known = intervals.filter(({ value }) => !Number.isNaN(value)).sort((a, b) => a.startMs - b.startMs);
  const kept: Interval[] = [];
  for (const interval of known) {
    const last = kept.at(-1);
    if (!last || last.endMs <= interval.startMs) kept.push(interval);
    else if (last.value !== interval.value) {
      const message = `covers the same time as ${last.file}:${last.line}, with another value. Remove one of the two.`;
      throw new InputError({ file: interval.file, line: interval.line, message });
    } else if (interval.endMs > last.endMs) kept.push({ ...interval, startMs: last.endMs });
  }
  return {
    startMs: new Float64Array(kept.map(({ startMs }) => startMs)),
    endMs: new Float64Array(kept.map(({ endMs }) => endMs)),
    values: new Float64Array(kept.map(({ value }) => value)),
  };
}

/** The index of the first interval that ends after `ms`. */
export function firstEndingAfter({ endMs }: Timeline, ms: number): number {
  let low = 0;
  let high = endMs.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (endMs[middle] > ms) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The parts of a span that have no value. */
export function gapsIn(timeline: Timeline, span: Span): Span[] {
  const gaps: Span[] = [];
  let coveredToMs = span.startMs;
  for (let index = firstEndingAfter(timeline, span.startMs); timeline.startMs[index] < span.endMs; index++) {
    if (timeline.startMs[index] > coveredToMs) gaps.push({ startMs: coveredToMs, endMs: timeline.startMs[index] });
    coveredToMs = timeline.endMs[index];
  }
  if (coveredToMs < span.endMs) gaps.push({ startMs: coveredToMs, endMs: span.endMs });
  return gaps;
}

/** From the first value to the end of the last, of a timeline that has values. */
export function rangeOf({ startMs, endMs }: Timeline): Span {
  return { startMs: startMs[0], endMs: endMs[endMs.length - 1] };
}

/** Every interval in time order, with one of value `null` for each gap. */
export function* intervalsIn({ startMs, endMs, values }: Timeline): Iterable<Span & { value: number | null }> {
  for (let index = 0; index < values.length; index++) {
    if (startMs[index] > endMs[index - 1]) yield { startMs: endMs[index - 1], endMs: startMs[index], value: null };
    yield { startMs: startMs[index], endMs: endMs[index], value: values[index] };
  }
}
