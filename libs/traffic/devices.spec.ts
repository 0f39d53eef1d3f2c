import { describe, expect, it } from 'vitest';
import { batchOf, flowRecord } from '../../test/support/records.js';
import { PackagedGeo } from '../geo/geo.js';
import { effectiveLocalNetworks, LocalNetworks } from '../net/local-networks.js';
import { MAX_DEVICES } from './device-table.js';
import { TrafficModel } from './model.js';
import { trafficQueries } from './queries.js';

const [PI, LAPTOP, ROUTER] = [0xb827eb000001, 0x020000000002, 0x00000c000001];

function setUp() {
  const model = new TrafficModel({ maxFlows: 50_000, maxHosts: 50_000, geo: new PackagedGeo(), clock: null });
  model.population.setLocalNetworks(new LocalNetworks(effectiveLocalNetworks(null, [])));
  const ask = (method, query) => trafficQueries(() => model)[method]({ interface: 0, scope: null, ...query });
  let port = 0;
  return {
    model,
    ask,
    talk([clientIp, clientMac], [serverIp, serverMac], { at = 0, ...fields } = {}) {
      const client = { ip: clientIp, mac: clientMac, port: port++ };
      const record = flowRecord({
        first: at,
        last: at + 1,
        client,
        server: { ip: serverIp, mac: serverMac },
        ...fields,
      });
      model.addUpdates([record], { feed: { probe: null, site: null }, ownSpans: false });
    },
    device(mac) {
      const [found] = ask('devices', { text: mac.toString(16).padStart(12, '0').match(/../g).join('-') }).items;
      return { ...found, ips: found.addresses.map(({ ip }) => ip).sort() };
    },
  };
}

it("joins a machine's IPv4 and IPv6 addresses, across changes of lease", () => {
  const { talk, device } = setUp();
  talk(['10.0.0.5', PI], ['192.0.2.1', ROUTER], { at: 10 });
  talk(['fe80::5', PI], ['ff02::fb', 0], { at: 11 });
  talk(['2001:db8:1::5', PI], ['2001:db8:9::1', ROUTER], { at: 12 });
  talk(['10.0.3.6', PI], ['192.0.2.1', ROUTER], { at: 20 });
  talk(['10.0.0.7', PI], ['192.0.2.1', ROUTER], { at: 900 });
  expect(device(PI)).toMatchObject({
    ips: ['10.0.0.5', '10.0.0.7', '10.0.3.6', '2001:db8:1::5', 'fe80::5'],
    ...{ router: false, first: 10, last: 901, bytes: 1500, vendor: 'Raspberry Pi Foundation' },
  });

  talk(['10.0.0.5', LAPTOP], ['192.0.2.1', ROUTER], { at: 2000 });
  expect([device(PI).bytes, device(LAPTOP).privateMac]).toEqual([1200, true]);
});

describe('a router keeps its own addresses, and none of those behind it', () => {
  it.each([
    ['the Internet', ['10.2.0.1', '192.0.2.1', '10.2.0.2']],
    ['one local network', ['10.2.0.1', '10.2.0.2', '10.2.0.3']],
    ['two local networks', ['10.2.0.1', '10.3.0.1']],
    ['a local network, as well as its own address', ['10.0.0.1', '10.2.0.1']],
  ])('%s', (_, behind) => {
    const { talk, device, ask } = setUp();
    for (const ip of [...behind, '10.0.0.1']) talk(['10.0.0.5', PI], [ip, ROUTER]);
    expect(device(ROUTER)).toMatchObject({ router: true, ips: ['10.0.0.1'] });
    expect(ask('host', { host: '10.2.0.1' })).toMatchObject({ mac: null, vendor: null });
    expect(ask('hosts', { filter: 'vendor ~ cisco' }).items).toMatchObject([{ ip: '10.0.0.1' }]);
  });
});

it('does not take a server with many addresses on the link for a router', () => {
  const { talk, device } = setUp();
  for (let n = 10; n < 20; n++) talk(['10.0.0.5', LAPTOP], [`10.0.0.${n}`, PI]);
  expect(device(PI)).toMatchObject({ router: false, ips: { length: 10 } });
});

it('takes the name and system from DHCP, and hints from what hosts say', () => {
  const { talk, device, ask } = setUp();
  const dhcp = { mac: '02:00:00:00:00:02', hostName: 'ann', vendorClass: 'MSFT 5.0', address: '10.0.0.99' };
  talk(['0.0.0.0', LAPTOP], ['255.255.255.255', 0], { details: { dhcp } });
  talk(['10.0.0.5', LAPTOP], ['10.0.0.6', PI], { details: { ssh: { server: 'SSH-2.0-OpenSSH_9.2p1 Debian-2' } } });
  talk(['10.0.0.7', 0], ['192.0.2.1', 0], { details: { http: { userAgent: 'Mozilla/5.0 (Linux; Android 14)' } } });
  expect(device(LAPTOP)).toMatchObject({ name: 'ann', os: 'Windows', ips: ['10.0.0.5'] });
  const systems = ask('hosts', { filter: 'local', sort: 'ip' }).items.map(({ os }) => os);
  expect(systems).toEqual(['Windows', 'Linux', 'Android']);

  talk(['10.0.0.5', LAPTOP + 1], ['10.0.0.6', PI]);
  expect(device(LAPTOP + 1).os).toBeNull();
});

it('announces each device once, also one that sends no IP, and hides that from a user with allowed networks', () => {
  const { model, talk, device, ask } = setUp();
  const heard = [];
  model.population.observers.push({ deviceAdded: ({ mac }, host) => heard.push([mac, host?.ip]) });
  for (let round = 0; round < 2; round++) {
    talk(['10.0.0.5', PI], ['192.0.2.1', ROUTER]);
    model.addReport(batchOf([], { nonIp: [[LAPTOP, 0, 0x88cc, 1, 60]] }).report);
  }
  expect(heard).toEqual([
    [PI, '10.0.0.5'],
    [ROUTER, undefined],
    [LAPTOP, undefined],
  ]);
  expect(device(LAPTOP)).toMatchObject({ ips: [], ethertypes: [0x88cc] });
  expect(ask('devices', { scope: ['10.0.0.0/8'] }).total).toBe(1);
});

it('forgets the longest silent under a flood of MACs, and counts them', () => {
  const { model, talk } = setUp();
  const { devices } = model.population;
  for (let n = 1; n <= 2 * MAX_DEVICES; n++) talk(['10.0.0.5', LAPTOP + n], ['10.0.0.6', PI], { at: n });
  expect(devices.size).toBeLessThanOrEqual(MAX_DEVICES);
  expect(devices.size + devices.evicted).toBe(2 * MAX_DEVICES + 1);
  expect(devices.find(PI).first).toBe(1);
});
