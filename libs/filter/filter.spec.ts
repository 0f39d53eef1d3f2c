import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { QueryError } from '../contracts/query-error.js';
import { compileFlowFilter, compileHostFilter, FILTER_FIELDS, parseFilter, quoteFilterValue } from './index.js';

const office = { cidr: '10.0.0.0/8', name: 'Office' };
const laptop = { ip: '10.1.1.10', name: 'Büro-PC', network: office, country: null, asn: null, groups: ['Staff'] };
const remote = { ip: '192.0.2.80', name: null, network: null, country: 'IN', asn: 64496, groups: [] };
const flow = {
  proto: 6,
  vlan: 7,
  client: { host: laptop, port: 49620, mac: 0x001122334455, packets: 400, bytes: 1024 },
  server: { host: remote, port: 443, mac: 0, packets: 600, bytes: 11 * 2 ** 20 },
  first: 1700000000.1,
  last: 1700000090.3,
  l7: 'TLS',
  app: 'NetFlix',
  category: 'Video',
  confidence: 'dpi',
  host: 'www.example.org',
  probe: 'gateway',
  site: null,
  exporter: '198.51.100.1',
  details: { risks: ['TLS Cert Expired'], clientProcess: { pid: 42, name: 'curl', user: 'ann' } },
};

const lines = (text) => text.split(/\n|;/).map((line) => line.trim());

describe('a flow filter', () => {
  it.each(
    lines(`; host 10.1.1.10; 10.1.1.10; ip = 10.1.1.10; src 10.1.1.10; dst host 192.0.2.80; host 10.1.1.10@7
      host www.example.org; net 10.1; net 10.0.0.0 mask 255.0.0.0; src or dst port 443; src and dst net 0.0.0.0/0
      tcp port 80 or 443; tcp dst port https; not udp port 443; portrange 400-500; port in (1, 440-450); ip proto 6
      host 10.1.1.10 and 192.0.2.80; host 10.1.1.10 and not 192.0.2.81; ether src 00-11-22-33-44-55; vlan; vlan and tcp
      APP = netflix AND Bytes > 10M; app = TLS; app = DNS or TLS; application = NetFlix; name ~ "*.EXAMPLE.org"
      name ~ example; client name = büro-pc; country in (DE, IN); country not in (DE, FR); asn AS64496; site != x
      group = staff; network = Office; client local && server remote; exporter 198.51.100.0/24; process = curl; pid 42
      risk; risk ~ expired; client bytes = 1KiB; packets = 1k; duration = 90.2; duration > 1m; udp and port 1 or tcp`),
  )('matches: %s', (text) => expect(compileFlowFilter(text)(flow)).toBe(true));

  it.each(
    lines(`dst 10.1.1.10; host 10.1.1.10@8; ip6; net 10.2; src and dst net 10.0.0.0/8; udp port 80 or 443; port != 443
      not tcp port 443; l7 = NetFlix; application = TLS; name = example; name ~ "*.example"; client name ~ example
      client asn < 5; server local; server user = ann; site ~ "*"; packets > 1k; udp and (port 1 or tcp); !tcp`),
  )('does not match: %s', (text) => expect(compileFlowFilter(text)(flow)).toBe(false));

  it.each([
    ['tcp and prot 80', 9, /did you mean "(port|proto)"/],
    ['port 70000', 6, /port from 0 to 65535/],
    ['host 10.0.0.256', 6, /not an address/],
    ['host 10.0.0.1 and tpc', 19, /did you mean "tcp"/],
    ['(tcp', 5, /expected "\)"/],
    ['tcp)', 4, /expected "and" or "or"/],
    ['app > 3', 5, /cannot be compared/],
    ['name = "x', 8, /never closed/],
    ['bytes >', 8, /expected a value/],
    ['src vlan 3', 1, /does not apply/],
    ['os = Linux', 1, /applies to hosts/],
    ['('.repeat(100), 33, /nest/],
    ['x'.repeat(5000), 4097, /at most/],
  ])('points at the fault, case %#', (text, column, message) => {
    expect(() => parseFilter(text)).toThrow(
      expect.objectContaining({ column, message: expect.stringMatching(message) }),
    );
  });

  it('takes any quoted text as one value', () => {
    const texts = fc.oneof(fc.string(), fc.constantFrom('and', 'in', 'mask', 'tcp', 'a\\', '*'));
    fc.assert(fc.property(texts, (host) => compileFlowFilter(`name = ${quoteFilterValue(host)}`)({ ...flow, host })));
  });

  it('either compiles or gives a column, whatever the words', () => {
    const words = fc.constantFrom(
      ...'( ) , not and or in = ~ > src ether ip tcp vlan port host 1 ::1 x " @'.split(' '),
    );
    fc.assert(
      fc.property(fc.array(words, { maxLength: 8 }), (list) => {
        try {
          return typeof compileFlowFilter(list.join(' '))(flow) === 'boolean';
        } catch (error) {
          return error instanceof QueryError && error.column >= 1;
        }
      }),
      { numRuns: 3000 },
    );
  });
});

describe('a host filter', () => {
  const counters = { sentPackets: 1, sentBytes: 100, receivedPackets: 2, receivedBytes: 2000, activeFlows: 3 };
  const host = { ...laptop, ...counters, ip: 'fd00::1', vlan: 0, mac: 1, os: 'Linux', applicationNames: () => ['DNS'] };

  it.each(
    lines(
      `host FD00:0::1; net fc00::/7; ip6; local; os = linux; app = dns; bytes = 2100; sent < 1k; flows 3; not vlan`,
    ),
  )('matches: %s', (text) => expect(compileHostFilter(text)(host)).toBe(true));

  it('refuses what only flows have', () => {
    expect(() => compileHostFilter('local and port 80')).toThrow(/applies to flows.*column 11/);
  });
});

it('parses the example of every field', () => {
  for (const { example, subjects } of FILTER_FIELDS) expect(() => parseFilter(example, subjects[0])).not.toThrow();
});
