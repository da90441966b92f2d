import fc from "fast-check";
import { Temporal } from "temporal-polyfill";
import {
  bandFaults,
  bandsOnSteps,
  isTimeZone,
  localDay,
  parseClock,
  stepAtClock,
  stepClock,
  stepTime,
} from "./index.ts";

describe("a local day", () => {
  test.each([
    ["2025-10-14", "Australia/Melbourne", 288, "00:00:00+11:00", "2025-10-15T00:00:00+11:00"],
    ["2025-10-05", "Australia/Melbourne", 276, "00:00:00+10:00", "2025-10-06T00:00:00+11:00"],
    ["2025-10-26", "Europe/Berlin", 300, "00:00:00+02:00", "2025-10-27T00:00:00+01:00"],
    ["2025-10-05", "Australia/Lord_Howe", 282, "00:00:00+10:30", "2025-10-06T00:00:00+11:00"],
    ["2025-09-07", "America/Santiago", 276, "01:00:00-03:00", "2025-09-08T00:00:00-03:00"],
    ["2025-09-06", "America/Santiago", 288, "00:00:00-04:00", "2025-09-07T01:00:00-03:00"],
    ["2025-04-05", "America/Santiago", 300, "00:00:00-03:00", "2025-04-06T00:00:00-04:00"],
    ["2025-11-02", "America/Havana", 300, "00:00:00-04:00", "2025-11-03T00:00:00-05:00"],
    ["2025-01-01", "Asia/Kathmandu", 288, "00:00:00+05:45", "2025-01-02T00:00:00+05:45"],
  ])("%s in %s has %d steps", (date, zone, count, start, end) => {
    const day = localDay(date, zone, 5);
    expect([day.stepCount, stepTime(day, 0), stepTime(day, count)]).toEqual([count, `${date}T${start}`, end]);
    expect(stepClock(day, count)).toBe("24:00");
    expect(stepAtClock(day, 1440)).toBe(count);
  });

  test("every step's time is the one that Temporal gives", () => {
    const zones = fc.constantFrom("Europe/London", "America/St_Johns", "Australia/Lord_Howe", "America/Santiago");
    const dates = fc.constantFrom("03-09", "03-30", "04-05", "04-06", "09-07", "10-05", "10-26", "11-02");
    fc.assert(
      fc.property(zones, dates, fc.nat(45), (zone, date, step) => {
        const day = localDay(`2025-${date}`, zone, 30);
        const time = Temporal.Instant.fromEpochMilliseconds(day.startMs + step * 1_800_000).toZonedDateTimeISO(zone);
        expect(stepTime(day, step)).toBe(time.toString({ timeZoneName: "never" }));
        expect(stepClock(day, step)).toBe(time.toString().slice(11, 16));
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test("a repeated clock time is its first pass, and a skipped one moves on", () => {
    const autumn = localDay("2025-10-26", "Europe/Berlin", 30);
    const spring = localDay("2025-03-30", "Europe/Berlin", 30);
    expect(stepTime(autumn, stepAtClock(autumn, 150))).toBe("2025-10-26T02:30:00+02:00");
    expect(stepClock(spring, stepAtClock(spring, 150))).toBe("03:30");
    expect(stepClock(autumn, stepAtClock(autumn, 17 * 60 + 29))).toBe("17:00");
  });

  test.each([
    ["2025-02-30", "UTC", "is not a date"],
    ["14/10/2025", "UTC", "is not a date"],
    ["2025-10-05", "Australia/Lord_Howe", "divisor of 30"],
    ["2011-12-30", "Pacific/Apia", "skipped 2011-12-30"],
    ["2025-10-05", "Mars/Olympus", "not an IANA time zone"],
  ])("%s in %s is refused", (date, zone, words) => {
    expect(() => localDay(date, zone, 60)).toThrow(words);
  });

  test("abbreviations and offsets are not zones", () => {
    expect(["UTC", "CET", "Asia/Tokyo", "BST", "IST", "+10:00"].filter(isTimeZone)).toEqual([
      "UTC",
      "CET",
      "Asia/Tokyo",
    ]);
  });
});

describe("time-of-use bands", () => {
  const band = (from, to, value = 1) => ({ from: parseClock(from), to: parseClock(to), value });
  const messages = (...bands) => bandFaults(bands).map(({ message }) => message);

  test("they wrap past midnight and follow the wall clock", () => {
    const bands = [band("03:00", "22:00", 0.3), band("22:00", "03:00", 0.1)];
    const on = (date) => bandsOnSteps(bands, localDay(date, "Europe/Berlin", 60));
    expect(bandFaults(bands)).toEqual([]);
    expect(["2025-03-30", "2025-06-01", "2025-10-26"].map((date) => on(date).indexOf(0.3))).toEqual([2, 3, 4]);
    expect(on("2025-10-26").slice(-3)).toEqual([0.3, 0.1, 0.1]);
  });

  test("a step across two bands gets their mean", () => {
    const bands = [band("00:00", "07:15", 4), band("07:15", "24:00", 8)];
    expect(bandsOnSteps(bands, localDay("2025-06-01", "UTC", 60)).slice(6, 9)).toEqual([4, 7, 8]);
  });

  test("one band can be the whole day", () => {
    expect([messages(band("00:00", "24:00")), messages(band("06:00", "06:00"))]).toEqual([[], []]);
  });

  test("holes and overlaps are named", () => {
    expect(messages(band("06:00", "22:00"))).toEqual([expect.stringContaining("no band for 22:00 to 06:00")]);
    expect(messages(band("00:00", "23:59"))).toEqual([expect.stringContaining("no band for 23:59 to 24:00")]);
    expect(messages(band("06:00", "22:00"), band("21:00", "06:00"))).toEqual([
      expect.stringContaining("21:00 to 06:00 overlaps 06:00 to 22:00"),
    ]);
    expect(messages()).toEqual([expect.stringContaining("has no bands")]);
  });
});
