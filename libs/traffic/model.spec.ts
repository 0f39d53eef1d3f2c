import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { batchOf, flowRecord } from '../../test/support/records.js';
import { RecordKind } from '../flow/record.js';
import { PackagedGeo } from '../geo/geo.js';
import { effectiveLocalNetworks, LocalNetworks } from '../net/local-networks.js';
import { TrafficModel } from './model.js';
import { trafficQueries } from './queries.js';

const { UPDATE, SLICE, ENDED, CONTINUED } = RecordKind;
const IDLE = { flow: 60, localHost: 300, remoteHost: 60 };
const geo = new PackagedGeo();
const sum = (items, read) => items.reduce((total, item) => total + read(item), 0);

function setUp(limits = {}) {
  const clock = { now: 1_700_000_000 };
  const model = new TrafficModel({ maxFlows: 10_000, maxHosts: 10_000, geo, clock: () => clock.now, ...limits });
  model.population.setLocalNetworks(new LocalNetworks(effectiveLocalNetworks(null, [])));
  const queries = trafficQueries(() => model);
  return {
    model,
    clock,
    ask: (method, query = {}) => queries[method]({ interface: 0, scope: null, ...query }),
    add(records, ownSpans = false) {
      model.addUpdates(records, { feed: { probe: 'test', site: null }, ownSpans });
      model.addReport(batchOf(records).report);
    },
    pass(seconds) {
      clock.now += seconds;
      model.tick(IDLE);
    },
  };
}

const reversed = ({ client, server, ...fields }) => flowRecord({ ...fields, client: server, server: client });

const end = fc.record({ ip: fc.nat(5).map((n) => `${n % 2 ? 10 : 8}.0.0.${n}`), port: fc.nat(2), bytes: fc.nat(1e6) });
const anyRecord = fc
  .record({
    kind: fc.constantFrom(UPDATE, UPDATE | ENDED),
    vlan: fc.nat(1),
    client: end,
    server: end,
    l7: fc.constantFrom('TLS', 'DNS', 'Unknown'),
    confidence: fc.constantFrom('none', 'dpi'),
  })
  .map(flowRecord);

describe('counting', () => {
  it('shows the same bytes in flows, hosts, applications and directions', () => {
    fc.assert(
      fc.property(fc.array(anyRecord, { maxLength: 200, size: 'max' }), (records) => {
        const { model, add, ask } = setUp();
        add(records);
        const { bytes, directions } = model.summary();
        const hosts = ask('hosts').items.map(({ key }) => ask('host', { host: key.includes('@') ? key : `${key}@0` }));
        const groups = ask('groupFlows', { by: ['client', 'app'], limit: 3 });
        expect([
          sum(ask('flows', { limit: 1000 }).items, (flow) => flow.bytes),
          sum(hosts, (host) => host.sent.bytes),
          sum(hosts, (host) => sum(host.applications, (application) => application.received.bytes)),
          sum(ask('details').applications, (application) => application.bytes),
          sum(Object.values(directions), (direction) => direction.bytes),
          sum(groups.items, (group) => group.bytes) + groups.other.bytes,
        ]).toEqual(Array(6).fill(bytes));
      }),
      { seed: 1 },
    );
  });

  it('moves earlier traffic to the application that a late verdict names', () => {
    const { add, ask } = setUp();
    add([flowRecord(), flowRecord({ l7: 'TLS', app: 'NetFlix', confidence: 'dpi' }), flowRecord()]);
    expect(ask('details').applications).toMatchObject([{ name: 'NetFlix', bytes: 900, flows: 1 }]);
    expect(ask('host', { host: '10.0.0.1' }).applications).toMatchObject([{ name: 'NetFlix', sent: { bytes: 300 } }]);
  });

  it("takes a probe's corrected roles, with the counters", () => {
    const { add, ask } = setUp();
    add([reversed(flowRecord()), flowRecord()]);
    expect(ask('flows').items).toMatchObject([{ client: { ip: '10.0.0.1', bytes: 200 }, server: { bytes: 400 } }]);
    expect(ask('host', { host: '10.0.0.1' })).toMatchObject({
      totalFlows: { asClient: 1, asServer: 0 },
      contacts: { asClient: [{ ip: '192.0.2.1', flows: 1 }], asServer: [] },
    });
  });

  it("adds an exporter's reversed record to the flow as it stands", () => {
    const { add, ask } = setUp();
    add([flowRecord(), reversed(flowRecord())], true);
    expect(ask('flows').items).toMatchObject([{ client: { ip: '10.0.0.1', bytes: 200 } }]);
  });

  it('starts a new flow after one has ended, live and from history alike', () => {
    const live = setUp();
    live.add([UPDATE, UPDATE | ENDED, UPDATE].map((kind) => flowRecord({ kind })));
    const stored = setUp({ clock: null });
    for (const kind of [SLICE, SLICE | CONTINUED, SLICE]) stored.model.addStored(flowRecord({ kind }));
    for (const { ask } of [live, stored]) expect(ask('flows').items.map((flow) => flow.bytes)).toEqual([600, 300]);
  });

  it('counts the growth of DNS totals once', () => {
    const { add, ask } = setUp();
    add([1, 1, 3].map((count) => flowRecord({ details: { dns: { queries: { 1: count }, repliesOk: count } } })));
    expect(ask('host', { host: '10.0.0.1' }).dns).toMatchObject({
      sent: { queries: { 1: 3 } },
      received: { repliesOk: 3 },
    });
  });
});

describe('time', () => {
  it('shows a steady stream at one rate on the flow, the host and the interface, and then at none', () => {
    const { model, add, ask, pass } = setUp();
    for (let second = 0; second < 5; second++) {
      add([flowRecord({ last: model.time })]);
      pass(1);
    }
    const rates = () => [ask('flows').items[0], ask('hosts').items[0], model.summary()].map(({ rate }) => rate.bytes);
    expect(rates()).toEqual([300, 300, 300]);
    expect(model.summary().rate).toMatchObject({ uploadBytes: 100, downloadBytes: 200 });
    pass(3);
    expect(rates()).toEqual([0, 0, 0]);
  });

  it('expires flows, then remote hosts, then local ones, and keeps the totals', () => {
    const { model, add, pass } = setUp();
    add([flowRecord()]);
    const sizes = [59, 2, 240].map((seconds) => (pass(seconds), [model.summary().flows, model.summary().hosts]));
    expect(sizes).toEqual([
      [1, 2],
      [0, 1],
      [0, 0],
    ]);
    expect(model.summary().bytes).toBe(300);
  });

  it.each([{ maxFlows: 64 }, { maxHosts: 64 }])('stays within %o and counts what it evicts', (limits) => {
    const { model, add, ask } = setUp(limits);
    for (let index = 0; index < 2000; index++) {
      add([flowRecord({ client: { ip: `10.1.${index >> 8}.${index & 255}` } })]);
      const { flows, hosts, maxFlows, maxHosts } = model.summary();
      expect(flows <= maxFlows && hosts <= maxHosts).toBe(true);
    }
    const { evicted } = ask('details');
    expect([evicted.flows + model.summary().flows, evicted.hosts + model.summary().hosts]).toEqual([2000, 2001]);
    expect(ask('flows', { sort: '-id', limit: 1 }).items[0].client.ip).toBe('10.1.7.207');
  });

  it('evicts about the oldest eighth of a large table, and still finds the rest', () => {
    const maxFlows = 40_000;
    const { model, add, clock } = setUp({ maxFlows });
    const flowsFrom = (from, count) =>
      Array.from({ length: count }, (_, at) => flowRecord({ client: { port: from + at } }));
    for (let from = 0; from < maxFlows; from += 100, clock.now += 0.01) add(flowsFrom(from, 100));
    add(flowsFrom(maxFlows, 1));
    const { flows, evicted } = model.population;
    expect(Math.abs(evicted.flows - maxFlows / 8)).toBeLessThan(200);
    expect(flows.all[0].client.port).toBe(evicted.flows);
    const kept = flows.all.length;
    add(flowsFrom(evicted.flows, kept));
    expect(flows.all.filter(({ bytes }) => bytes === 600)).toHaveLength(kept);
  });
});

describe('queries', () => {
  it('pages without gaps or repeats, in the order of a full sort', () => {
    const { add, ask } = setUp();
    add(Array.from({ length: 3000 }, (_, port) => flowRecord({ client: { port, bytes: (port * 7919) % 50 } })));
    const pages = [0, 1, 2].flatMap((page) => ask('flows', { limit: 100, offset: 100 * page }).items);
    expect(pages).toEqual(ask('flows', { limit: 3000 }).items.slice(0, 300));
    expect(pages[0].client.bytes).toBe(49);
  });

  it('hides what lies outside a scope', () => {
    const { add, ask } = setUp();
    add([flowRecord(), flowRecord({ client: { ip: '10.9.0.1' } })]);
    const scope = ['10.9.0.0/16'];
    expect(['flows', 'hosts'].map((method) => ask(method, { scope }).total)).toEqual([1, 1]);
    expect([ask('flow', { scope, id: 1 }), ask('host', { scope, host: '10.0.0.1' })]).toEqual([null, null]);
    expect(ask('findHosts', { scope, text: '10.' }).map((host) => host.ip)).toEqual(['10.9.0.1']);
    expect(ask('groupFlows', { scope, by: ['client'] }).total).toBe(1);
    expect(ask('groupHosts', { scope, by: 'network' }).items).toMatchObject([{ hosts: 1 }]);
  });

  it("prefers a label to DHCP's name, and that to an answer from DNS", () => {
    const { model, add, ask } = setUp();
    const named = (name, source) => flowRecord({ details: { names: [{ ip: '10.0.0.1', name, source }] } });
    add([named('a.example', 'dns'), named('laptop', 'dhcp'), named('b.example', 'dns')]);
    expect(ask('host', { host: 'LAPTOP' }).ip).toBe('10.0.0.1');
    model.population.setLabels(new Map([['10.0.0.1', 'Front desk']]));
    expect(ask('host', { host: '10.0.0.1' }).name).toBe('Front desk');
  });

  it('refuses an unknown sort key and names the known ones', () => {
    expect(() => setUp().ask('hosts', { sort: 'colour' })).toThrow(/cannot sort by "colour"; use one of bytes/);
  });
});
