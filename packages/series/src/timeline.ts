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
