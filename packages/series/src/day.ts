import type { Day } from "@sunshift/contracts";
import { InputError } from "@sunshift/errors";
import { clockMinuteAt, dayClock, formatClock, formatWithOffset, instantAtMs, localTime, MINUTE_MS } from "./zone.ts";

/** The steps from one local midnight to the next. Where midnight is skipped, the day begins when the clocks jump. */
export function localDay(date: string, timeZone: string, stepMinutes: number): Day {
  const { startMs, endMs } = dayClock(date, timeZone);
  const minutes = (endMs - startMs) / MINUTE_MS;
  if (minutes === 0) throw new InputError({ message: `${timeZone} skipped ${date}. Choose another date.` });
  if (minutes % stepMinutes !== 0) {
    throw new InputError({
      message:
        `${date} has ${minutes} minutes in ${timeZone}, which is not a whole number of ${stepMinutes}-minute steps. ` +
        "Set stepMinutes to a divisor of 30.",
    });
  }
  return { date, timeZone, startMs, stepMinutes, stepCount: minutes / stepMinutes };
}

export function stepStartMs(day: Day, step: number): number {
  return day.startMs + step * day.stepMinutes * MINUTE_MS;
}

/** When a step begins, as ISO 8601 with the site's offset. */
export function stepTime(day: Day, step: number): string {
  const ms = stepStartMs(day, step);
  if (step < 0 || step >= day.stepCount) return localTime(ms, day.timeZone);
  const clock = dayClock(day.date, day.timeZone);
  return formatWithOffset(ms, ms < clock.changeMs ? clock.offsetBeforeMs : clock.offsetAfterMs);
}

/** When a step begins on the wall clock, such as "14:05". The day's end is "24:00". */
export function stepClock(day: Day, step: number): string {
  if (step === day.stepCount) return "24:00";
  return formatClock(clockMinuteAt(dayClock(day.date, day.timeZone), stepStartMs(day, step)));
}

/** The last step boundary that is not after a clock time, given in minutes after 00:00. */
export function stepAtClock(day: Day, minute: number): number {
  const ms = instantAtMs(dayClock(day.date, day.timeZone), minute);
  return Math.floor((ms - day.startMs) / (day.stepMinutes * MINUTE_MS));
}

/** "7:30" or "07:30" as minutes after 00:00, up to "24:00". */
export function parseClock(text: string): number | undefined {
  const match = /^(\d{1,2}):([0-5]\d)(?::00)?$/.exec(text);
  if (!match) return undefined;
  const minute = Number(match[1]) * 60 + Number(match[2]);
  return minute <= 24 * 60 ? minute : undefined;
}
