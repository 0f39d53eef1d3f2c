import fc from 'fast-check';
import { expect, it } from 'vitest';
import { addSequence, missingFrom, newSequenceSet } from './sequence-set.js';

it('knows each number that it has seen, in any order, and counts those between', () => {
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, size: 'medium' }),
    (numbers) => {
      const set = newSequenceSet();
      expect(numbers.filter((number) => addSequence(set, number))).toEqual([...new Set(numbers)]);
      expect(missingFrom(set)).toBe(Math.max(...numbers) - Math.min(...numbers) + 1 - new Set(numbers).size);
    },
  );
  fc.assert(property);
});

it('stays small under endless gaps, and still counts them', () => {
  const set = newSequenceSet();
  for (let number = 1; number <= 2001; number += 2) addSequence(set, number);
  expect([set.runs.length, missingFrom(set)]).toEqual([64, 1000]);
});
