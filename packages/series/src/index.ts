export { type Band, bandFaults, bandsOnSteps } from "./bands.ts";
export { localDay, parseClock, stepAtClock, stepClock, stepStartMs, stepTime } from "./day.ts";
export { decode, readText } from "./decode.ts";
export { intervalsOf, valueColumn } from "./intervals.ts";
export { quote } from "./quote.ts";
export { earlierByClock, earlierBySun, onSteps } from "./resample.ts";
export { parseTable, readTable, type Table } from "./table.ts";
export { gapsIn, rangeOf, type Span, type Timeline, timelineOf } from "./timeline.ts";
export { addDays, dayOfWeek, formatClock, isTimeZone, localTime, seasonalOffsets } from "./zone.ts";
