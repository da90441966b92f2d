export { batteryLimits, endTargetKwh, energyAfterKwh } from "./battery.ts";
export { type Bill, bill, type Prices, settlement, settlementPrices, stepCost, stepHours } from "./bill.ts";
