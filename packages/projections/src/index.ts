export type { RunPage, RunQuery, RunRow } from "./list-runs.ts";
export { openProjections, type Projections } from "./projections.ts";
export type { Rebuilt } from "./rebuild.ts";
