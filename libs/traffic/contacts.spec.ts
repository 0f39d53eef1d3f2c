import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Contacts } from './contacts.js';

const MOST = 4;

it('keeps the latest peers in their order, also when their hashes are equal', () => {
  const step = fc.tuple(fc.nat(7), fc.constantFrom(1, 1, 1, 5, -1));
  fc.assert(
    fc.property(fc.array(step, { size: 'large' }), (steps) => {
      const contacts = new Contacts();
      const expected = new Map();
      for (const [peer, change] of steps) {
        const ip = `192.0.2.${peer}`;
        contacts.count(ip, peer % 3, change, MOST);
        const flows = (expected.get(ip) ?? 0) + change;
        if (flows > 0) expected.set(ip, flows);
        else expected.delete(ip);
        if (expected.size > MOST) expected.delete(expected.keys().next().value);
      }
      expect(contacts.list()).toEqual([...expected].map(([ip, flows]) => ({ ip, flows })));
    }),
    { seed: 1 },
  );
});
