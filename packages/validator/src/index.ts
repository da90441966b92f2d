export { validateSchedule } from "./validate.ts";
