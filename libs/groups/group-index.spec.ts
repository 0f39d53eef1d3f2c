import fc from 'fast-check';
import { expect, it } from 'vitest';
import { networkMatcher } from '../net/cidr.js';
import { GroupIndex } from './group-index.js';

const address = fc.tuple(fc.boolean(), fc.nat(255)).map(([v6, n]) => (v6 ? `fd00::${n.toString(16)}` : `10.0.0.${n}`));
const member = fc.tuple(address, fc.nat(9)).map(([ip, free]) => `${ip}/${(ip.includes(':') ? 128 : 32) - free}`);

it('finds every group that holds an address, however the groups overlap', () => {
  fc.assert(
    fc.property(fc.array(fc.array(member), { maxLength: 9 }), address, (memberLists, ip) => {
      const groups = memberLists.map((members, at) => ({ name: `g${at}`, members }));
      const holding = groups.filter(({ members }) => networkMatcher(members)(ip));
      expect(new GroupIndex(groups).groupsOf(ip)).toEqual(holding.map(({ name }) => name));
    }),
  );
});
