import { closest, distance } from 'fastest-levenshtein';

/** The known word that `typed` is most likely a slip for, or null if none is near. */
export function closestWord(typed: string, known: Iterable<string>): string | null {
  const words = [...known];
  const best = closest(typed, words);
  if (best && distance(typed, best) <= Math.max(2, typed.length / 4)) return best;
  return words.find((word) => typed.length > 3 && word.startsWith(typed)) ?? null;
}
