import { quote } from "@sunshift/series";
import { distance } from "fastest-levenshtein";

/** `Did you mean …?` for the nearest known word, or the known words when none is near. */
export function suggest(word: string, known: readonly string[]): string {
  if (known.length === 0) return "Define it first.";
  const typed = word.slice(0, 100).toLowerCase();
  const [nearest] = known
    .map((candidate) => {
      const lower = candidate.toLowerCase();
      const edits = distance(typed, lower);
      // A key without its unit, such as `capacity`, is many edits away and still plainly meant.
      const isPart = typed.length >= 3 && (lower.includes(typed) || typed.includes(lower));
      return { candidate, edits, isNear: isPart || edits <= Math.max(2, typed.length / 2) };
    })
    .filter(({ isNear }) => isNear)
    .sort((a, b) => a.edits - b.edits);
  if (nearest) return `Did you mean ${quote(nearest.candidate)}?`;
  return `Use one of: ${known.slice(0, 20).map(quote).join(", ")}${known.length > 20 ? " and more" : ""}.`;
}
