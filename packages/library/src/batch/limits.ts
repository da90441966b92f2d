import { InputError } from "@sunshift/errors";

const MAX_SEEDS = 1000;
const MAX_JOBS = 64;

function checkCount(name: string, count: number, most: number): void {
  if (Number.isInteger(count) && count >= 1 && count <= most) return;
  throw new InputError({ message: `The number of ${name} is ${count}. Give a whole number from 1 to ${most}.` });
}

/** Seeds 1 to `count`. */
export function seedsUpTo(count: number): number[] {
  checkCount("seeds", count, MAX_SEEDS);
  return Array.from({ length: count }, (_, at) => at + 1);
}

export function jobCount(given: number | undefined, otherwise: number): number {
  if (given === undefined) return Math.min(otherwise, MAX_JOBS);
  checkCount("jobs", given, MAX_JOBS);
  return given;
}
