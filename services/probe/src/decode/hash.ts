/**
 * Odd multipliers, new in each process, so that a sender cannot choose addresses and ports that collide.
 * V8 seeds `Math.random` from the system's entropy, and loading `node:crypto` would slow the start.
 */
export const SEEDS = Int32Array.from({ length: 5 }, () => (Math.random() * 2 ** 32) | 0x40008001);

/** Folds one more word into a hash. */
export function mix(hash: number, word: number, multiplier: number): number {
  const product = Math.imul(hash ^ word, multiplier);
  return product ^ (product >>> 15);
}

/** The high bits of the result are the best mixed. */
export function hashWords(a: number, b: number, c: number, d: number): number {
  const first = mix(mix(SEEDS[0], a, SEEDS[1]), b, SEEDS[2]);
  return Math.imul(mix(first, c, SEEDS[3]) ^ d, SEEDS[4]);
}

/** The same for both directions of a flow. The high bits of the result are the best mixed. */
export function hashEnds(
  source: number,
  destination: number,
  sourcePort: number,
  destinationPort: number,
  scope: number,
): number {
  const seed = SEEDS[0];
  const forAddress = SEEDS[1];
  const forPort = SEEDS[2];
  const ends =
    mix(mix(seed, source, forAddress), sourcePort, forPort) +
    mix(mix(seed, destination, forAddress), destinationPort, forPort);
  return Math.imul(ends ^ scope, SEEDS[3]);
}
