import fc from 'fast-check';
import { expect, it } from 'vitest';
import { noteSeconds } from './recent-seconds.js';

it('calls a span known only if every one of its seconds was noted', () => {
  let known = 0;
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: -20, max: 40 }), fc.nat(35), fc.boolean()), { size: 'large' }),
      (spans) => {
        const owner = { latestSecond: 0, recentSeconds: 0 };
        const noted = new Set();
        for (const [last, length, between] of spans) {
          const seconds = between
            ? Array.from({ length: length + 1 }, (_, back) => last - back)
            : [last - length, last];
          if (!noteSeconds(owner, last - length, last, between)) {
            expect(seconds.filter((second) => !noted.has(second))).toEqual([]);
            known++;
          }
          for (const second of seconds) noted.add(second);
        }
      },
    ),
    { seed: 1 },
  );
  expect(known).toBeGreaterThan(100);
});
