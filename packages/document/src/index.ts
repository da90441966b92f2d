export type { DayCost, DayDocument, DayOperation, DayOrder, DayShortfall, DayStep, DayTotals } from "./day-document.ts";
export { dayDocument } from "./document.ts";
export { blaming, type Recorded, recordedRun, startOf } from "./recorded-run.ts";
export { runDocument } from "./run-document.ts";
