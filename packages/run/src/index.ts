export { cautiousAims } from "./caution.ts";
export type { Decider } from "./decider.ts";
export { problemAtMidnight } from "./midnight.ts";
export { endsRun, orderFault } from "./order.ts";
export { POLICIES, type PolicyParts, partsOf, policyFault } from "./policies.ts";
export { availableFromStep } from "./repairs.ts";
export type { Solved, Solver } from "./solver.ts";
export { type Tracker, track } from "./tracker.ts";
export { type CurrentSchedule, evolveView, initialView, isSettled, type RunView } from "./view.ts";
