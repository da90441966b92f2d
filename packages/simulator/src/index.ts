export { simulatedPlant } from "./plant.ts";
export { type Outturn, recordedOutturn } from "./readings.ts";
export { type Script, withScript } from "./script.ts";
