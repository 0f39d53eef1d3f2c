import { existsSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { RecordKind } from '../../libs/flow/record.js';
import { BatchPublisher } from '../../libs/transport/publisher.js';
import { DAY } from '../support/activity.js';
import { withPassword } from '../support/api.js';
import { scratchDir } from '../support/cli.js';
import { ScriptsDir } from '../support/lua.js';
import { batchOf, flowRecord } from '../support/records.js';
import { startSystem } from '../support/system.js';

const REGISTRAR = '<b>Acme</b> & "Sons"/Ltd';
const NOON = DAY + 43_200;
const curl = { pid: 42, name: '<i>curl', user: 'ann', parentPid: 1, parentName: 'init' };
const RECORDS = [
  { l7: 'TLS', host: 'www.example.org', client: { packets: 99 }, last: NOON + 69, details: { clientProcess: curl } },
  { l7: 'TLS', host: 'example.org', client: { port: 2 } },
  { l7: 'DNS', host: 'example.org', client: { ip: '10.0.0.2' }, server: { ip: '10.0.0.53' } },
  { client: { port: 3 }, details: { extra: { EPP_REGISTRAR_NAME: REGISTRAR } } },
].map((fields) =>
  flowRecord({ kind: RecordKind.UPDATE | RecordKind.SLICE, confidence: 'dpi', first: NOON, last: NOON, ...fields }),
);

const endpoint = `ipc://${join(scratchDir(), 'probe.sock')}`;
const scripts = new ScriptsDir();
const ARGS = ['-i', `lab@${endpoint}`, '-2', scripts.path, '-F', '-A', '2', '-C', '-D', 'local', '-E', 'all'];
let system, publisher;

const get = (path) => system.json(`/api/v1/interfaces/lab/${path}`);
const lua = (statements) => scripts.value(withPassword(system.url), statements, '?ifname=lab');
const page = async (path) => {
  const response = await system.fetch(`/lua/${path}${path.includes('?') ? '&' : '?'}ifname=lab`);
  expect(response.status, path).toBe(200);
  return response.text();
};

beforeAll(async () => {
  publisher = await BatchPublisher.open({ endpoint, backlogBytes: 1 << 20 });
  publisher.publish(batchOf(RECORDS, { source: { type: 'file', expires: false }, done: true }));
  system = await startSystem(ARGS);
  await system.interfaceWhere(({ done, name }) => done && name === 'lab');
});
afterAll(() => Promise.all([system?.stop(), publisher?.close()]));

describe('scripts', () => {
  it('read aggregations', async () => {
    expect(await lua('return interface.getAggregatedHostInfo("example.org")')).toMatchObject({
      ...{ family: 91, aggregation: 2, tracked: true, 'queries.rcvd': 3, 'bytes.sent': 600, duration: 70 },
      contacts: { server: { '10.0.0.1': 2, '10.0.0.2': 1 } },
    });
    expect(
      await lua(`return { interface.getAggregatedHostsInfo(5), interface.getAggregationsForHost("10.0.0.1"),
        interface.getAggregationFamilies(), interface.getNumAggregatedHosts(), interface.findHost("acme"),
        interface.getStats(), ntop.getPrefs(), interface.getAggregatedHostInfo("none") or false }`),
    ).toMatchObject([
      { 'example.org': { family: 5, 'bytes.rcvd': 100 } },
      { 'example.org': 2, 'www.example.org': 1, [REGISTRAR]: 1 },
      { families: { DNS: 5, TLS: 91 }, aggregations: { server: 1, domain: 2, registrar: 4 } },
      4,
      { [REGISTRAR]: REGISTRAR },
      { aggregations_enabled: true, stats_aggregations: 4, iface_sprobe: true },
      { dump_hosts: 1, dump_aggregation: 3 },
      false,
    ]);
  });

  it('read timelines and similar hosts', async () => {
    const minutes = { [NOON]: 60, [NOON + 60]: 10 };
    const [host, domain, jaccard, pearson] = await lua(`return { interface.getHostActivityMap("10.0.0.1", false),
      interface.getHostActivityMap("example.org", true), interface.similarHostActivity("10.0.0.2"),
      interface.correlateHostActivity("10.0.0.2") }`);
    expect([JSON.parse(host), JSON.parse(domain)]).toEqual([minutes, minutes]);
    expect([jaccard['10.0.0.53'], pearson['10.0.0.53']]).toEqual([1, 1]);
    expect(jaccard['10.0.0.1']).toBeCloseTo(1 / 70);
    expect(JSON.parse(await page('host_get_json.lua?host=10.0.0.1')).activityStats).toEqual(minutes);
  });

  it("write the day's contacts in ntopng's tables, and look hosts up in them", async () => {
    const calls = 'interface.flushHostContacts(), ntop.dumpDailyStats("231114"), ntop.dumpDailyStats("soon")';
    expect(await lua(`return { ${calls}, ntop.getIdToHost(ntop.getHostId("10.0.0.53")) }`)).toEqual([
      true,
      true,
      false,
      '10.0.0.53',
    ]);
    const db = new Database(join(system.dataDir, 'datadump/20231114.sqlite'));
    const sql = `SELECT interface_name, host_name, sum(num_contacts) FROM contacts JOIN hosts ON hosts.idx = client_host_idx
      JOIN interfaces ON interfaces.idx = interface_idx WHERE contact_family = 65535 GROUP BY 2`;
    expect(db.prepare(sql).raw().all()).toEqual([
      ['lab', '10.0.0.1', 3],
      ['lab', '10.0.0.2', 1],
    ]);
    expect(db.pragma('user_version', { simple: true })).toBe(1);
    db.close();
  });

  it('add drops', async () => {
    expect(await lua('return { interface.incrDrops(7), interface.incrDrops(-1) }')).toEqual([true, false]);
    await system.interfaceWhere(({ drops }) => drops === 7);
  });
});

it("answers ntopng's JSON endpoints", async () => {
  expect(JSON.parse(await page('network_load.lua')).num_aggregations).toBe(4);
  expect(JSON.parse(await page('get_hosts_data.lua?aggregated=1&aggregation=2'))).toMatchObject({
    totalRows: 1,
    data: [
      { column_name: 'example.org', column_family: 'TLS', column_aggregation: 'Domain Name', column_queries: '3' },
    ],
  });
});

it.each([
  ['aggregated_hosts_stats.lua', 'www.example.org'],
  ['protocols/dns_aggregations.lua', 'example.org'],
  ['protocols/epp_aggregations.lua', 'Acme'],
  [`aggregated_host_details.lua?host=${encodeURIComponent(REGISTRAR)}`, '1 active second'],
  ['aggregated_host_details.lua?host=example.org&page=contacts', '10.0.0.2'],
  ['host_details.lua?host=10.0.0.1&page=aggregations', 'Acme'],
  ['host_details.lua?host=10.0.0.1&page=jaccard', '70 active seconds'],
  ['host_details.lua?host=10.0.0.1&page=todays_contacts', 'Aggregation, TLS'],
  ['host_details.lua?host=10.0.0.1&page=processes', 'curl'],
  ['sprobe.lua', 'curl'],
  ['processes_stats.lua', 'init'],
  ['sflows_stats.lua', 'curl'],
  ['get_process_info.lua?pid=42', 'init'],
  ['get_user_info.lua?user=ann', 'curl'],
])('%s shows %j, with names as text', async (path, text) => {
  const html = await page(path);
  expect(html).toContain(text);
  expect(html).not.toMatch(/<b>Acme|<i>curl/);
});

it('shows the same aggregations on Historical', async () => {
  await expect.poll(async () => (await system.json('/api/v1/history/flows?interface=lab')).total).toBe(4);
  const json = { interface: 'lab', from: NOON, to: NOON + 300 };
  expect((await withPassword(system.url)('/api/v1/historical', { json })).status).toBe(202);
  await system.interfaceWhere(({ load }) => load?.state === 'loaded');
  const rows = ({ items }) => items.map(({ name, kind, bytes }) => [name, kind, bytes]).sort();
  expect(rows(await system.json('/api/v1/interfaces/Historical/aggregations'))).toEqual(
    rows(await get('aggregations')),
  );
});

it('keeps timelines and contacts over a restart', async () => {
  await system.stop();
  expect(existsSync(join(system.dataDir, '0/activities/20231114.sqlite'))).toBe(true);
  system = await startSystem(ARGS.with(1, `lab@${endpoint}-silent`), { dataDir: system.dataDir });
  expect(await get('hosts/10.0.0.1/activity?date=2023-11-14')).toMatchObject({ day: DAY, seconds: 70 });
  expect((await get('aggregations/example.org/activity?date=2023-11-14')).seconds).toBe(70);
  await expect(get('hosts/192.0.2.1/activity?date=2023-11-14')).rejects.toThrow('404');
  expect((await get('hosts/192.0.2.1/contacts?date=2023-11-14')).items).toEqual([
    { peer: '10.0.0.1', role: 'client', family: 65535, contacts: 3 },
  ]);
});
