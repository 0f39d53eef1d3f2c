import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { FLOW_SORTS, HOST_SORTS } from '../../libs/contracts/traffic-queries.js';
import { PAGES, pageUrl, subjectsOf } from '../gui/site.js';
import { scratchDir } from '../support/cli.js';
import { FLOW, freeUdpPort, netflow5, sendDatagrams } from '../support/exports.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startDeployment } from '../support/services.js';
import { basicAuth } from '../support/system.js';
import { until } from '../support/wait.js';

const sum = (items, read) => items.reduce((total, item) => total + read(item), 0);

// Two captures of one office, so the collectors have many hosts in common. They overlap in time, across a period's end.
const CAPTURES = [
  writeOfficeCapture(40, { start: 1_700_000_080, seed: 1 }),
  writeOfficeCapture(30, { start: 1_700_000_095, seed: 2 }),
];

const COUNTING_SCRIPT = `
local function count(rows) local n = 0 for _ in pairs(rows) do n = n + 1 end return n end
interface.find('Merged')
local flows = interface.getFlowsInfo()
wiretop.respond(200, 'application/json', wiretop.json({
  flows = count(flows),
  hosts = count(interface.getHostsInfo()),
  bytes = interface.getStats().stats_bytes,
  findsFlow = interface.findFlowByKey((next(flows))) ~= nil,
}))`;

describe('the merged view', () => {
  let deployment, api, second, listedAlone;
  const get = (path) => api.json(`/api/v1${path}`);
  /** The answers of the two interfaces, then that of the merged view. `*` stands for the interface. */
  const ask = (path) => Promise.all(['a', 'b', 'Merged'].map((name) => get(path.replace('*', name))));

  async function allPages(path, limit) {
    const items = [];
    for (let page; (page = await get(`${path}&limit=${limit}&offset=${items.length}`)).items.length > 0;) {
      items.push(...page.items);
    }
    return items;
  }

  async function startCollector(name, capture) {
    deployment.start('probe', ['-i', capture.path, '--zmq', deployment.endpoint(name)]);
    const run = deployment.start('collector', ['-i', `${name}@${deployment.endpoint(name)}`, '--collector-name', name]);
    await api.interfaceWhere((each) => each.name === name && each.done);
    return run;
  }

  beforeAll(async () => {
    deployment = await startDeployment(['-F', '-A', '1']);
    ({ api } = deployment);
    const scripts = scratchDir();
    mkdirSync(join(scripts, 'lua'));
    writeFileSync(join(scripts, 'lua', 'counts.lua'), COUNTING_SCRIPT);
    deployment.start('api', ['--scripts-dir', scripts]);
    deployment.start('historian');
    await startCollector('a', CAPTURES[0]);
    await api.interfaceWhere(({ type }) => type === 'historical');
    listedAlone = await get('/interfaces');
    second = await startCollector('b', CAPTURES[1]);
  });

  afterAll(() => deployment.stop());

  it('exists only with several collectors, after their interfaces', async () => {
    expect(listedAlone.map(({ name }) => name)).toEqual(['a', 'Historical']);
    expect((await get('/interfaces')).map(({ name }) => name)).toEqual(['a', 'b', 'Merged', 'Historical']);
  });

  it('adds up the totals, applications and throughput', async () => {
    const [a, b, merged] = await ask('/interfaces/*');
    const bytes = sum(CAPTURES, (capture) => capture.bytes);
    expect(merged).toMatchObject({ type: 'merged', bytes, flows: a.flows + b.flows, done: true, partial: false });
    expect(sum(merged.applications, (each) => each.bytes) + merged.other.bytes).toBe(bytes);
    expect(sum(merged.throughput.points, ([, , each]) => each)).toBe(
      sum([a, b], ({ throughput }) => sum(throughput.points, ([, , each]) => each)),
    );
  });

  it.each(FLOW_SORTS)("pages through each flow once, in the collectors' own order, by %s", async (sort) => {
    const [a, b] = await ask(`/interfaces/*/flows?sort=-${sort}&limit=10000`);
    const merged = await allPages(`/interfaces/Merged/flows?sort=-${sort}`, 250);
    expect(merged).toHaveLength(a.total + b.total);
    for (const [id, { items }] of [a, b].entries()) {
      const own = merged.filter((flow) => flow.id % 1000 === id).map((flow) => Math.floor(flow.id / 1000));
      expect(own).toEqual(items.map((flow) => flow.id));
    }
    expect(await get(`/interfaces/Merged/flows/${merged[0].id}`)).toMatchObject(merged[0]);
  });

  it.each(HOST_SORTS)('pages through each host once, with its traffic added up, by %s', async (sort) => {
    const shares = (await ask('/interfaces/*/hosts?limit=10000')).slice(0, 2).flatMap(({ items }) => items);
    const keys = new Set(shares.map(({ key }) => key));
    expect(keys.size).toBeLessThan(shares.length);
    const merged = await allPages(`/interfaces/Merged/hosts?sort=-${sort}`, 40);
    expect(merged.map(({ key }) => key).sort()).toEqual([...keys].sort());
    for (const host of merged) expect(host.bytes).toBe(sum(shares, ({ key, bytes }) => (key === host.key ? bytes : 0)));
    const values = merged.map((host) => host[sort]?.bytes ?? host[sort]).filter((value) => typeof value === 'number');
    expect(values).toEqual(values.toSorted((x, y) => y - x));
  });

  it("joins a host's details, and finds it by name", async () => {
    const [top] = (await get('/interfaces/Merged/hosts?filter=local and name ~ "*"&limit=1')).items;
    const [a, b, merged] = await ask(`/interfaces/*/hosts/${top.key}`);
    expect(merged.transports.udp.sent.bytes).toBe(a.transports.udp.sent.bytes + b.transports.udp.sent.bytes);
    expect(sum(merged.applications, ({ sent }) => sent.bytes)).toBe(a.sent.bytes + b.sent.bytes);
    expect(await get(`/interfaces/Merged/hosts/${top.name}`)).toEqual(merged);
    expect(await get(`/interfaces/Merged/search?text=${top.name}`)).toContainEqual(top);
  });

  it('groups flows and hosts, counting a shared host once', async () => {
    const [a, b, merged] = await ask('/interfaces/*/flow-groups?by=app&limit=3');
    const whole = ({ items, other }) => sum(items, ({ bytes }) => bytes) + other.bytes;
    expect(whole(merged)).toBe(whole(a) + whole(b));
    const applications = (await get('/interfaces/Merged')).applications;
    expect(merged.items.map(({ bytes }) => bytes)).toEqual(applications.slice(0, 3).map(({ bytes }) => bytes));
    const hosts = (await get('/interfaces/Merged/hosts?limit=10000')).items;
    const groups = (await get('/interfaces/Merged/host-groups?by=country')).items;
    expect(sum(groups, (group) => group.hosts)).toBe(hosts.length);
    expect(sum(groups, (group) => group.bytes)).toBe(sum(hosts, (host) => host.bytes));
  });

  it('adds up aggregations', async () => {
    const [a, b, merged] = await ask('/interfaces/*/aggregations?limit=10000');
    expect(merged.total).toBeLessThan(a.total + b.total);
    expect(merged.items).toHaveLength(merged.total);
    expect(sum(merged.items, ({ bytes }) => bytes)).toBe(sum([...a.items, ...b.items], ({ bytes }) => bytes));
    const [{ name, kind, bytes }] = merged.items;
    const { contacts } = await get(`/interfaces/Merged/aggregations/${name}?kind=${kind}`);
    expect(sum(contacts, (contact) => contact.bytes)).toBe(bytes);
  });

  it("searches, exports and loads all interfaces' history", async () => {
    const [a, b, merged] = await ask('/history/flows?interface=*');
    expect(merged).toMatchObject({ total: a.total + b.total, flows: a.flows + b.flows, bytes: a.bytes + b.bytes });
    const paged = await allPages('/history/flows?interface=Merged&sort=-bytes', 300);
    expect(new Set(paged.map(({ id }) => id)).size).toBe(merged.total);
    expect(sum(paged, ({ bytes }) => bytes)).toBe(merged.bytes);
    const exported = await get('/history/export?interface=Merged&format=json');
    expect(exported).toEqual(paged.toSorted((x, y) => x.id - y.id));
    expect((await get('/history/groups?interface=Merged&by=app')).bytes).toBe(merged.bytes);

    const body = JSON.stringify({ interface: 'Merged' });
    await api.json('/api/v1/historical', { method: 'POST', body, headers: { 'content-type': 'application/json' } });
    await expect.poll(() => get('/historical')).toMatchObject({ state: 'loaded', loadedFiles: 4, missingFiles: 0 });
    expect(sum((await get('/interfaces/Historical/flows?limit=10000')).items, ({ bytes }) => bytes)).toBe(merged.bytes);
  });

  it('adds up charts, talkers and usage', async () => {
    const [top] = (await get('/usage?interface=Merged&by=host&period=day')).items;
    for (const subject of ['', '&application=DNS', `&host=${top.key}`, `&host=${top.key}&transport=udp`]) {
      const [a, b, merged] = await ask(`/series?interface=*${subject}`);
      expect(merged.total.bytes, subject).toBe(a.total.bytes + b.total.bytes);
    }
    const bytesOf = ({ items }) => sum(items, ({ key, bytes }) => (key === top.key ? bytes : 0));
    for (const path of ['/usage?by=host&period=day', '/series/talkers?from=1700000000&to=1700000200&limit=100']) {
      const [a, b, merged] = (await ask(`${path}&interface=*`)).map(bytesOf);
      expect([merged, a * b > 0], path).toEqual([a + b, true]);
    }
    const { items, other } = await get('/series/top?interface=Merged&by=application');
    const stored = await get('/history/flows?interface=Merged');
    expect(sum([...items, other], ({ total }) => total.bytes)).toBe(stored.bytes);
  });

  it('keeps a user within their networks', async () => {
    const [top] = (await get('/interfaces/Merged/hosts?filter=local&limit=1')).items;
    const user = { name: 'guest', password: 'a long enough password', allowedNetworks: [`${top.ip}/32`] };
    const headers = { 'content-type': 'application/json' };
    await api.json('/api/v1/users', { method: 'POST', body: JSON.stringify(user), headers });
    const asGuest = { headers: { authorization: basicAuth(user.name, user.password) } };
    expect(await api.json('/api/v1/interfaces/Merged/hosts', asGuest)).toMatchObject({ total: 1, items: [top] });
  });

  it('refuses clearly what it cannot merge or do', async () => {
    const pause = { method: 'PATCH', body: '{"paused":true}', headers: { 'content-type': 'application/json' } };
    for (const [path, init] of [['/hosts/192.168.10.30/similar'], ['', pause]]) {
      const response = await api.fetch(`/api/v1/interfaces/Merged${path}`, init);
      expect([response.status, await response.text()]).toEqual([409, expect.stringContaining('choose one interface')]);
    }
    expect((await api.fetch('/api/v1/interfaces/Merged/hosts?filter=port')).status).toBe(400);
  });

  it("answers ntopng's Lua calls", async () => {
    const { flows, bytes } = await get('/interfaces/Merged');
    const { total: hosts } = await get('/interfaces/Merged/hosts');
    expect(await api.json('/lua/counts.lua')).toEqual({ flows, hosts, bytes, findsFlow: true });
  });

  it('shows every page, and every tab of a host', async () => {
    const subjects = await subjectsOf(api, 'Merged');
    const urls = PAGES.map((name) => pageUrl('', name, { ifname: 'Merged', ...subjects[name] }));
    const outcomes = [];
    for (const url of urls) {
      const response = await api.fetch(url);
      const html = await response.text();
      outcomes.push({ url, status: response.status });
      if (!/^\/lua\/(host_details|if_stats)/.test(url) || url.includes('page=')) continue;
      const tabs = new Set([...html.matchAll(/[?;]page=(\w+)/g)].map(([, tab]) => tab));
      urls.push(...[...tabs].map((tab) => `${url}&page=${tab}`));
    }
    const refused = outcomes.filter(({ status }) => status !== 200);
    expect(refused).toEqual([]);
  });

  it('exports the flows and hosts that it lists', async () => {
    const flows = await get('/interfaces/Merged/export/flows?format=json');
    const listed = await allPages('/interfaces/Merged/flows?sort=id', 1000);
    expect(flows.sort((x, y) => x.id - y.id)).toEqual(listed);
    const hosts = await get('/interfaces/Merged/export/hosts?format=json');
    expect(hosts).toEqual(await allPages('/interfaces/Merged/hosts?sort=ip', 1000));
  });

  it('answers with the rest when a collector is killed, and says so', async () => {
    const a = await get('/interfaces/a/hosts');
    await second.stop('SIGKILL');
    expect(await get('/interfaces/Merged/hosts')).toEqual({ ...a, partial: true, missing: ['b'] });
    expect(await get('/interfaces/Merged')).toMatchObject({ bytes: CAPTURES[0].bytes, partial: true, down: false });
  });

  it('lists the routers of every collector, and has them in its menu', async () => {
    for (const [name, router] of [
      ['c', '127.0.0.10'],
      ['d', '127.0.0.9'],
    ]) {
      const port = await freeUdpPort();
      deployment.start('probe', ['-i', `netflow://127.0.0.1:${port}`, '--zmq', deployment.endpoint(name)]);
      deployment.start('collector', ['-i', `${name}@${deployment.endpoint(name)}`, '--collector-name', name]);
      await until(`the router ${router}`, async () => {
        await sendDatagrams(port, [netflow5([FLOW])], router);
        return (await api.fetch(`/api/v1/interfaces/Merged/exporters/${router}`)).ok;
      });
    }
    await until('both routers', async () => (await get('/interfaces/Merged/exporters')).total === 2);
    const html = await (await api.fetch('/lua/exporters.lua?ifname=Merged')).text();
    expect(html).toMatch(
      /exporters\.lua\?ifname=Merged" aria-current[^]*exporter=127\.0\.0\.9[^]*exporter=127\.0\.0\.10/,
    );
  });
});
