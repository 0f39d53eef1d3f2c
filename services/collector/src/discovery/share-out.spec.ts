import fc from 'fast-check';
import { expect, it } from 'vitest';
import { heldBy, nextMoves } from './share-out.js';

/** Every collector decides on the same state, as when they all step at once. Gives the number of releases. */
function settle(state) {
  let releases = 0;
  for (let round = 0; round < 100; round++) {
    const moves = state.collectors.map((me) => ({ me, ...nextMoves(state, me) }));
    if (moves.every(({ claim, release }) => claim.length + release.length === 0)) return releases;
    for (const { me, claim, release } of moves) {
      for (const probe of release) state.holders.set(probe, null);
      for (const probe of claim) state.holders.set(probe, state.holders.get(probe) ?? me);
      releases += release.length;
    }
  }
  throw new Error('the collectors never come to rest');
}

const poolOf = (count, holders) => ({
  collectors: Array.from({ length: count }, (_, index) => `c${index}`),
  holders: new Map(holders.map((holder, index) => [`p${index}`, holder < count ? `c${holder}` : null])),
});

it('gives every probe a reader, in shares that differ by at most one, from any start', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 7 }),
      fc.array(fc.nat(8), { maxLength: 60, size: 'max' }),
      (count, holders) => {
        const state = poolOf(count, holders);
        settle(state);
        const shares = state.collectors.map((collector) => heldBy(state, collector).length);
        expect(heldBy(state, null)).toEqual([]);
        expect(Math.max(...shares) - Math.min(...shares)).toBeLessThanOrEqual(1);
      },
    ),
  );
});

it('moves no probe when one is added, and only a share when a collector is', () => {
  expect(settle(poolOf(2, [0, 0, 1, 9]))).toBe(0);
  expect(settle(poolOf(3, [0, 0, 0, 1, 1, 1]))).toBe(2);
});
