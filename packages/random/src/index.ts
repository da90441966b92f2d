export { weibull } from "./weibull.ts";

/** Gives the next number in [0, 1). */
export type Random = () => number;

/**
 * A stream of numbers that depends on `keys` alone. Stored runs rely on it, so it must never change;
 * that is why it is ours and not a library's.
 */
export function seededRandom(...keys: (string | number)[]): Random {
  let counter = 0;
  for (const character of JSON.stringify(keys)) counter = scramble(counter + (character.codePointAt(0) ?? 0));
  return () => {
    counter = (counter + GOLDEN_RATIO) | 0;
    return (scramble(counter) >>> 0) / 2 ** 32;
  };
}

/** Odd, so that the counter visits every 32-bit value before it repeats. */
const GOLDEN_RATIO = 0x9e3779b9;

/** A one-to-one mix of 32 bits, with MurmurHash3's constants. */
function scramble(input: number): number {
  const once = Math.imul(input ^ (input >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
