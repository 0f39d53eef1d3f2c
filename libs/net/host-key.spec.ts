import { expect, it } from 'vitest';
import { MAX_VLAN_TAG, parseHostKey } from './host-key.js';

it.each([
  [' 2001:DB8::0:1 ', { ip: '2001:db8::1', vlan: null, key: '2001:db8::1', spelling: '2001:db8::1' }],
  ['10.0.0.1@0', { ip: '10.0.0.1', vlan: 0, key: '10.0.0.1', spelling: '10.0.0.1@0' }],
  ['10.0.0.1@020', { ip: '10.0.0.1', vlan: 20, key: '10.0.0.1@20', spelling: '10.0.0.1@20' }],
  ['10.0.0.1@65536', null],
  ['10.0.0.1@', null],
  ['printer@20', null],
])('reads %j', (text, host) => expect(parseHostKey(text)).toEqual(host));

it('keeps to a narrower bound', () => {
  expect(parseHostKey('10.0.0.1@4095', MAX_VLAN_TAG).vlan).toBe(4095);
  expect(parseHostKey('10.0.0.1@4096', MAX_VLAN_TAG)).toBeNull();
});
