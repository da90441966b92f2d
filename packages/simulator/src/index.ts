export { simulatedPlant } from "./plant.ts";
export { type Outturn, recordedOutturn } from "./readings.ts";
