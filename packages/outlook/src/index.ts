export { followingCost } from "./following.ts";
export { type Prospect, prospectOf } from "./prospect.ts";
export { bestBatteryKw, type StoredValues, storedValues } from "./stored-value.ts";
export { Supply } from "./supply.ts";
export { worth } from "./value-curve.ts";
export { type WorkOutlook, workOutlook } from "./work.ts";
