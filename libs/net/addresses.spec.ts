import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { networkRange, parseNetwork } from './cidr.js';
import { addressSortKey, canonicalAddress, formatAddress, formatIpv6, parseAddress } from './ip.js';
import { effectiveLocalNetworks, LocalNetworks, parseLocalNetworks } from './local-networks.js';
import { formatMac, parseMac } from './mac.js';

describe('addresses', () => {
  it.each([
    ['2001:0DB8:0:0:1:0:0:1', '2001:db8::1:0:0:1'],
    ['2001:db8:0:1:1:1:1:1', '2001:db8:0:1:1:1:1:1'],
    ['0:0:0:0:0:0:0:0', '::'],
    ['1:0:0:0:0:0:0:0', '1::'],
    ['::ffff:c000:201', '::ffff:192.0.2.1'],
    ['1:2:3:4:5:6:1.2.3.4', '1:2:3:4:5:6:102:304'],
    ['64:ff9b::1.2.3.4', '64:ff9b::102:304'],
    ['fe80::1%eth0', 'fe80::1'],
    ['10.0.0.256', null],
    ['example.org', null],
  ])('writes %s as %s', (text, expected) => expect(canonicalAddress(text)).toBe(expected));

  it('reads back every IPv6 address that it writes', () => {
    const sparse = fc.array(fc.oneof(fc.constant(0), fc.constant(0), fc.nat(255)), { minLength: 16, maxLength: 16 });
    fc.assert(
      fc.property(sparse, (bytes) => void expect([...parseAddress(formatIpv6(Uint8Array.from(bytes)))]).toEqual(bytes)),
      { seed: 1, numRuns: 1000 },
    );
  });

  it('sorts by value, IPv4 first', () => {
    const sorted = ['9.0.0.1', '10.0.0.2', '10.0.0.10', '200.0.0.1', '::1', '2001:db8::1'];
    expect(sorted.map(addressSortKey)).toEqual(sorted.map(addressSortKey).sort());
  });

  it('gives the ends of a network', () => {
    const ends = networkRange(parseNetwork('10.1.2.3/20')).map((bytes) => formatAddress(bytes, 0, 4));
    expect(ends).toEqual(['10.1.0.0', '10.1.15.255']);
  });

  it.each(['AA-BB-CC-00-11-22', 'aabb.cc00.1122'])('reads the MAC %s', (text) => {
    expect(formatMac(parseMac(text))).toBe('aa:bb:cc:00:11:22');
  });
});

describe('local networks', () => {
  const local = (text, own = []) => new LocalNetworks(effectiveLocalNetworks(text && parseLocalNetworks(text), own));

  it.each(['192.168.1.130/32=one, 192.168.1.0/255.255.255.0=lan', '192.168.1.0/24=lan,192.168.1.130=one'])(
    'lets the longest prefix win in %s',
    (text) => {
      const names = ['192.168.1.130', '192.168.1.131', '192.168.2.1'].map((ip) => local(text).find(ip)?.name);
      expect(names).toEqual(['one', 'lan', undefined]);
    },
  );

  it('honours IPv6 prefixes', () => {
    expect(local('2001:db8:8000::/33').find('2001:db8:ffff::1')).not.toBeNull();
    expect(local('2001:db8:8000::/33').find('2001:db8:7fff::1')).toBeNull();
  });

  it('never takes multicast as local, nor loopback as remote', () => {
    const everything = local('0.0.0.0/0,::/0');
    expect(['224.0.0.251', 'ff02::1', '255.255.255.255'].map((ip) => everything.find(ip))).toEqual([null, null, null]);
    expect(local('10.0.0.0/8').find('127.0.0.1')).not.toBeNull();
  });

  it("defaults to the private ranges and the interface's own networks", () => {
    const networks = local(null, ['198.51.100.7/24']);
    const found = ['172.20.0.1', '198.51.100.9', '8.8.8.8'].map((ip) => networks.find(ip)?.cidr);
    expect(found).toEqual(['172.16.0.0/12', '198.51.100.0/24', undefined]);
  });

  it.each(['10.0.0.0/33', '10.0.0.0/255.0.255.0', 'office'])('names the bad entry %s', (entry) => {
    expect(() => parseLocalNetworks(`10.0.0.0/8,${entry}`)).toThrow(`"${entry}" is not a network`);
  });
});
