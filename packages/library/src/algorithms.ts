import type { Algorithm } from "@sunshift/contracts";
import { decidersOf, OPTIMISER } from "./run-day.ts";

/** The version of each algorithm in this build, as a run's first event records them. No outturn changes a version. */
export const ALGORITHMS: Algorithm[] = [...decidersOf({ baseLoadKw: [], availableKw: [] }), OPTIMISER].map(
  ({ service, version }) => ({ service, version }),
);
