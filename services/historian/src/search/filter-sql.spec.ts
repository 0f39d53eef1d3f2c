import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileFlowFilter } from '../../../../libs/filter/index.js';
import { filters, sampleFlows } from '../../../../test/support/filters.js';
import { testHistory } from '../../../../test/support/history.js';

it('selects the same flows in SQL as the predicate does', () => {
  const { facts, select } = sampleFlows(150);
  let telling = 0;
  fc.assert(
    fc.property(filters, (filter) => {
      const matches = compileFlowFilter(filter);
      const expected = [...facts.keys()].filter((at) => matches(facts[at]));
      expect(select(filter)).toEqual(expected);
      if (expected.length > 0 && expected.length < facts.length) telling++;
    }),
    { numRuns: 600, seed: 1 },
  );
  expect(telling).toBeGreaterThan(200);
});

it('refuses a field that is not stored, at its column', () => {
  expect(() => testHistory().flows({ filter: 'tcp and listing = x' })).toThrow(/does not hold listings.*column 9/);
});
