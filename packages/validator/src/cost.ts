import { figure, type Subject, TOLERANCE } from "./subject.ts";

export function* costFaults(subject: Subject): Generator<string> {
  const { cost, lowerBound } = subject.schedule;
  const trueCost = runningCost(subject) + closingCost(subject);
  // Currencies differ by powers of ten, so the allowance grows with the bill.
  const allowance = TOLERANCE + 1e-6 * Math.abs(trueCost);
  if (Math.abs(cost - trueCost) > allowance) {
    yield `the stated cost is ${figure(cost)}, but the flows cost ${figure(trueCost)}`;
  }
  if (lowerBound !== undefined && lowerBound > trueCost + allowance) {
    yield `the lower bound, ${figure(lowerBound)}, is above the cost, ${figure(trueCost)}`;
  }
}

export function finalEnergyKwh({ state, schedule }: Subject, battery: number): number {
  return (schedule.steps.at(-1) ?? state).energyKwh[battery];
}

function runningCost({ site, day, conditions, state, schedule }: Subject): number {
  let hourlyCosts = 0;
  for (const [offset, { gridKw, generatorKw, batteryKw }] of schedule.steps.entries()) {
    hourlyCosts += gridKw * (gridKw > 0 ? conditions.buyPerKwh : conditions.sellPerKwh)[state.step + offset];
    for (const [at, { costPerKwh }] of site.generators.entries()) hourlyCosts += costPerKwh * generatorKw[at];
    for (const [at, { wearCostPerKwh }] of site.batteries.entries()) {
      hourlyCosts += wearCostPerKwh * Math.abs(batteryKw[at]);
    }
  }
  return (hourlyCosts * day.stepMinutes) / 60;
}

/** The batteries' fixed costs, and the settlement of what they hold at the end. */
function closingCost(subject: Subject): number {
  const prices = subject.conditions.buyPerKwh;
  const meanPerKwh = prices.reduce((total, price) => total + price, 0) / prices.length;
  let cost = 0;
  for (const [at, { endKwh, efficiency, fixedCostPerDay }] of subject.site.batteries.entries()) {
    const missingKwh = endKwh - finalEnergyKwh(subject, at);
    const perKwh = missingKwh > 0 ? meanPerKwh / efficiency : Math.min(...prices);
    cost += fixedCostPerDay + missingKwh * Math.max(0, perKwh);
  }
  return cost;
}
