import { DAY_MS, formatWithOffset, localTime } from "./zone.ts";

/** A zone's offsets for instants that come in order. It asks Temporal, which is slow, about once a day. */
export class ZoneOffsets {
  private known = { fromMs: 0, toMs: 0, offsetMs: 0 };

  constructor(private readonly timeZone: string) {}

  offsetAtMs(ms: number): number {
    if (ms >= this.known.fromMs && ms < this.known.toMs) return this.known.offsetMs;
    const offsetMs = this.askAt(ms);
    let spanMs = DAY_MS;
    while (spanMs > 1 && this.askAt(ms + spanMs - 1) !== offsetMs) spanMs = Math.ceil(spanMs / 2);
    this.known = { fromMs: ms, toMs: ms + spanMs, offsetMs };
    return offsetMs;
  }

  /** As ISO 8601 with the zone's offset. */
  timeAt(ms: number): string {
    return formatWithOffset(ms, this.offsetAtMs(ms));
  }

  private askAt(ms: number): number {
    return Date.parse(`${localTime(ms, this.timeZone).slice(0, 19)}Z`) - Math.floor(ms / 1000) * 1000;
  }
}
