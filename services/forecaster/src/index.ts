export { dayAheadConditions } from "./day-ahead.ts";
export { type ForecasterState, forecaster } from "./forecaster.ts";
