export { earliestSchedule } from "./earliest.ts";
export { loadPlanner, PLANNER_VERSION, type Planner } from "./planner.ts";
