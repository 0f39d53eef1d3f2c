import { expect, it } from 'vitest';
import { PackagedGeo } from './geo.js';

const geo = new PackagedGeo();

it('knows the country and AS of public addresses', () => {
  expect(geo.country('8.8.8.8')).toBe('US');
  expect([geo.asn('8.8.8.8'), geo.asn('2606:4700::1111')]).toEqual([15169, 13335]);
  expect(geo.asName(15169)).toMatch(/Google/);
});

it.each(['192.168.1.7', '10.0.0.1', '224.0.0.1', 'fe80::1', '255.255.255.255'])('places %s nowhere', (ip) => {
  expect([geo.country(ip), geo.asn(ip)]).toEqual([null, null]);
});
