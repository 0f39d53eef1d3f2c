import { describe, expect, it } from 'vitest';
import { activityBench, DAY } from '../../test/support/activity.js';
import { RecordKind } from '../flow/record.js';
import { fromNtopngJson } from '../wire/ntopng/from-json.js';
import { aggregationNames } from './aggregation-names.js';
import { MAX_LISTED_HOSTS } from './aggregation-table.js';

const tls = (host, client = {}) => ({ l7: 'TLS', confidence: 'dpi', host, client });
const dns = (query, dns = {}, client = {}) => ({
  ...{ proto: 17, l7: 'DNS', confidence: 'dpi', host: query, client },
  details: { dns: { query, responseCode: 0, ...dns } },
});
const namesIn = (bench, query) => bench.ask('aggregations', query).items.map(({ name }) => name);

describe('the names of a flow', () => {
  const http = { userAgent: 'Mozilla/5.0 (X11; Linux x86_64)', forwardedFor: '198.51.100.7:4711, 10.0.0.9' };
  const exported = (fields) => fromNtopngJson({ IPV4_SRC_ADDR: '10.0.0.1', IPV4_DST_ADDR: '192.0.2.1', ...fields }, 0);

  it.each([
    [tls('WWW.Example.co.uk'), 'domain example.co.uk, server www.example.co.uk'],
    [dns('a.b.example.org.'), 'domain example.org'],
    [dns('1.2.0.192.in-addr.arpa'), ''],
    [tls('192.0.2.1'), ''],
    [{ l7: 'MDNS', host: 'printer.local' }, ''],
    [
      { l7: 'HTTP', host: 'example.org:8080', details: { http } },
      'domain example.org, server example.org, os Linux, client 198.51.100.7',
    ],
    [{ l7: 'HTTP', details: { http: { forwardedFor: '<script>' } } }, ''],
    [
      exported({ 57836: 'Acme Names', 57841: 'epp.nic.example', 57838: 'shop.example.it' }),
      'registrar Acme Names, server epp.nic.example, domain example.it',
    ],
    [exported({ json: '{"57836":"Acme Names"}' }), 'registrar Acme Names'],
  ])('%#: %j', (flow, expected) => {
    expect(
      aggregationNames(flow)
        .map((pair) => pair.join(' '))
        .join(', '),
    ).toBe(expected);
  });
});

describe('an aggregation', () => {
  it('gets each byte of its flows once, even those from before the name was known', () => {
    const bench = activityBench().add({}).add(tls('www.example.org')).add(tls('www.example.org'));
    bench.add(tls('cdn.example.org', { ip: '10.0.0.2' })).add(dns('example.org', { queries: { 1: 1, 28: 1 } }));
    expect(bench.ask('aggregation', { name: 'Example.org' })).toMatchObject({
      ...{ kind: 'domain', hosts: 2, queries: 4, sent: { bytes: 1000 }, received: { bytes: 500 } },
      protocols: [
        { name: 'TLS', bytes: 1200, queries: 2 },
        { name: 'DNS', bytes: 300, queries: 2 },
      ],
      contacts: [
        { key: '10.0.0.1', bytes: 1200 },
        { key: '10.0.0.2', bytes: 300 },
      ],
    });
    expect(namesIn(bench, { kind: 'server' })).toEqual(['www.example.org', 'cdn.example.org']);
    expect(bench.ask('aggregations', { protocol: '5' }).items).toMatchObject([{ name: 'example.org', bytes: 300 }]);
  });

  it('follows a DNS flow from one question to the next', () => {
    const bench = activityBench().add(dns('a.org', { queries: { 1: 1 } }));
    bench.add(dns('b.org', { queries: { 1: 3 } }));
    expect(bench.ask('aggregations', { sort: 'name' }).items).toMatchObject([
      { name: 'a.org', queries: 1, bytes: 300 },
      { name: 'b.org', queries: 2, bytes: 300 },
    ]);
  });

  it('shows a user with allowed networks only the share of their hosts', () => {
    const bench = activityBench()
      .add(tls('a.org'))
      .add(tls('a.org', { ip: '10.9.0.1' }));
    bench.add(tls('secret.org', { ip: '10.9.0.1', port: 2 }));
    const scope = ['10.0.0.0/24'];
    expect(bench.ask('aggregations', { scope, kind: 'domain' }).items).toMatchObject([{ name: 'a.org', bytes: 300 }]);
    expect(bench.ask('aggregation', { scope, name: 'a.org' }).contacts).toMatchObject([{ key: '10.0.0.1' }]);
    expect(bench.ask('aggregation', { scope, name: 'secret.org' })).toBeNull();
    expect(bench.ask('aggregationSummary', { scope }).total).toBe(2);
    expect(namesIn(bench, { scope, client: '10.9.0.1' })).toEqual([]);
    expect(bench.ask('timeline', { scope, kind: 'domain', name: 'a.org' })).toBeNull();
  });

  it('goes idle sooner if its look-up failed, and starts anew when a flow goes on', () => {
    const bench = activityBench().add(dns('good.org'));
    bench.add({
      ...dns('typo.org', { responseCode: undefined }, { port: 2 }),
      kind: RecordKind.UPDATE,
      server: { packets: 0 },
    });
    bench.add(dns('typo.org', { responseCode: 3 }, { port: 2 }));
    const expireAt = (second) => bench.activity.aggregations.expire(DAY + second, { localHost: 300, remoteHost: 60 });
    expireAt(100);
    expect(namesIn(bench)).toEqual(['good.org']);
    expireAt(400);
    expect(bench.add(dns('good.org')).ask('aggregations').items).toMatchObject([{ name: 'good.org', bytes: 300 }]);
  });

  it('has the rate of the last five seconds', () => {
    let now = DAY;
    const bench = activityBench({ clock: () => now }).add(tls('a.org'));
    const rateAt = (second) => ((now = DAY + second), bench.ask('aggregation', { name: 'a.org' }).rate);
    expect([6, 11].map(rateAt)).toEqual([60, 0]);
  });

  it('keeps its totals when it has more hosts than it lists', () => {
    const bench = activityBench();
    for (let i = 0; i < 1500; i++) bench.add(dns('a.org', {}, { ip: `10.1.${i >> 8}.${i & 255}` }));
    const { hosts, bytes, contacts } = bench.ask('aggregation', { name: 'a.org' });
    expect([hosts, bytes, contacts[0].key]).toEqual([MAX_LISTED_HOSTS, 1500 * 300, null]);
  });
});

it('stays within -x under a flood of failed look-ups, and spares real names', () => {
  const bench = activityBench({ maxHosts: 1024 }).add(tls('kept.org'));
  for (let i = 0; i < 5000; i++) bench.add({ ...dns(`x${i}.org`, { responseCode: 3 }, { port: i }), first: 1 + i });
  const { total, evicted } = bench.ask('aggregationSummary');
  expect(total).toBeLessThanOrEqual(1024);
  expect(total + evicted).toBe(5002);
  expect(namesIn(bench, { tracked: true })).toEqual(['kept.org', 'kept.org']);
});

it.each([
  [0, []],
  [1, ['host']],
  [2, ['host', 'domain', 'server']],
])('with -A %i and -C saves the timelines of %j', (mode, kinds) => {
  const bench = activityBench({ enableAggregations: mode, dumpTimeline: mode > 0 }).add(tls('a.org'));
  expect(bench.activity.takeUnsent(true).map(({ kind }) => kind)).toEqual(kinds);
  expect(bench.ask('aggregationSummary').enabled).toBe(mode > 0);
});

it('sums processes at either end, by pid, name or user', () => {
  const curl = (pid) => ({ pid, name: 'curl', user: 'ann', memory: 1000 });
  const nginx = { pid: 7, name: 'nginx', user: 'www' };
  const bench = activityBench();
  [7, 7, 8].forEach((pid, port) =>
    bench.add({ client: { port }, details: { clientProcess: curl(pid), serverProcess: nginx } }),
  );
  expect(bench.ask('processes', { by: 'pid' }).items.map(({ host, pid, flows }) => [host, pid, flows])).toEqual([
    ['192.0.2.1', 7, 3],
    ['10.0.0.1', 7, 2],
    ['10.0.0.1', 8, 1],
  ]);
  expect(bench.ask('processes', { by: 'user', scope: ['10.0.0.0/8'] }).items).toMatchObject([
    { user: 'ann', name: 'curl', pid: null, processes: 2, memory: 2000, sent: { bytes: 300 } },
  ]);
});
