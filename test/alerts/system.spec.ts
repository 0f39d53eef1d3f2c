import { createHmac } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startLocalSyslog, startWebhook } from '../support/alerts.js';
import { logIn } from '../support/api.js';
import { freePort, scratchDir } from '../support/cli.js';
import { ScriptsDir } from '../support/lua.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { startRedis } from '../support/redis.js';
import { startSystem } from '../support/system.js';
import { until } from '../support/wait.js';

const CULPRIT = '192.168.10.123';
const scripts = new ScriptsDir();
const syslogPath = join(scratchDir(), 'log');
let redis, syslog, system, admin, args;

async function start(more = []) {
  system = await startSystem([...args, ...more]);
  await system.interfaceWhere(({ done, type }) => done && type === 'file');
  admin = await logIn(system.url);
}

const api = (path, options) => admin(`/api/v1/${path}`, options);
const search = async (query, who = admin) => (await who(`/api/v1/alerts?${new URLSearchParams(query)}`)).json;
const typesOf = async (query, who) =>
  (await search({ level: 'warning', sort: 'type', ...query }, who)).items.map(({ type }) => type);
const raise = (message, level = 'error') => api('alerts', { json: { level, message } });
const lua = (statements) => scripts.value(admin, statements, `?csrf=${admin.csrfToken}`);

beforeAll(async () => {
  redis = await startRedis();
  await redis.client.hset('ntopng.prefs.alerts_min', CULPRIT, 'packets;gt;500');
  syslog = startLocalSyslog(syslogPath);
  const incidents = ['port-scan', 'syn-flood', 'clear-text-login'].map((kind) => ({ kind, after: 2, seconds: 8 }));
  const capture = writeOfficeCapture(12, { incidents }).path;
  args = ['-i', capture, '-r', redis.path, '--syslog-socket', syslogPath, '--scripts-dir', scripts.path];
  await start();
});
afterAll(async () => {
  await system?.stop();
  await redis?.stop();
  syslog?.stop();
});

describe('the alerts of a capture file', () => {
  it("are there when it is done, ntopng's rule among them, and link to their flows", async () => {
    expect(await typesOf({})).toEqual(['flow-risk', 'port-scan', 'syn-flood', 'threshold']);
    for (const { flowFilter, closed } of (await search({ level: 'warning' })).items) {
      expect(closed).not.toBeNull();
      expect(
        (await api(`interfaces/0/flows?limit=0&filter=${encodeURIComponent(flowFilter)}`)).json.total,
      ).toBeGreaterThan(0);
    }
  });

  it.each([
    [{ filter: 'client remote and server port 80' }, ['syn-flood']],
    [{ filter: 'risk ~ credentials' }, ['flow-risk']],
    [{ text: 'PORTS tried' }, ['port-scan']],
    [{ host: '203.0.113.66' }, ['syn-flood']],
    [{ level: 'error', interface: 'office.pcap' }, ['syn-flood']],
    [{ state: 'open' }, []],
    [{ from: 1_800_000_000 }, []],
  ])('are searched by %o', async (query, types) => expect(await typesOf(query)).toEqual(types));

  it('refuse a bad search, and a change with a mistyped parameter', async () => {
    expect((await search({ filter: 'port and' })).error).toMatchObject({ code: 'bad-request', column: 6 });
    expect((await api('alerts?typ=script', { method: 'DELETE' })).status).toBe(400);
  });

  it('show a user with allowed networks only theirs, and no settings', async () => {
    await api('users', { json: { name: 'tenant', password: 'pw', role: 'administrator', allowedNetworks: [CULPRIT] } });
    const tenant = await logIn(system.url, 'tenant', 'pw');
    expect(await typesOf({}, tenant)).toEqual(['flow-risk', 'port-scan', 'threshold']);
    const [flood] = (await search({ type: 'syn-flood' })).items;
    expect((await tenant(`/api/v1/alerts/${flood.id}`, { method: 'DELETE' })).status).toBe(404);
    expect((await tenant('/api/v1/alert-recipients', { json: { url: 'http://127.0.0.1:1/' } })).status).toBe(403);
  });

  it('are muted by pair, in either order', async () => {
    const [{ host, peer }] = (await search({ type: 'syn-flood' })).items;
    const mute = (await api('alert-mutes', { json: { host: peer.ip, peer: host.ip } })).json;
    expect(await typesOf({ muted: true })).toEqual(['syn-flood']);
    await api(`alert-mutes/${mute.id}`, { method: 'DELETE' });
    expect(await typesOf({ muted: true })).toEqual([]);
  });

  it('survive a restart with their acknowledgements, and are neither doubled nor sent again', async () => {
    const changed = await api('alerts?type=port-scan', { method: 'PATCH', json: { acknowledged: true } });
    expect(changed.json).toEqual({ changed: 1 });
    const before = await search({ level: 'warning' });
    await until('syslog to hear of the flood', () =>
      syslog.lines().some((line) => /^<25>wiretop\[\d+\]: \[error\] SYN flood/.test(line)),
    );
    await system.stop();
    await start();
    const identities = ({ items }) => items.map(({ id, acknowledged }) => ({ id, acknowledged }));
    expect(identities(await search({ level: 'warning' }))).toEqual(identities(before));
    await raise('after the restart');
    await until('syslog to catch up', () => syslog.lines().some((line) => line.includes('after the restart')));
    // If the file is read slowly, a line for its closing follows.
    expect(syslog.lines().filter((line) => line.includes('[error] SYN flood'))).toHaveLength(1);
  });
});

describe('rules', () => {
  it.each([
    [{ period: 'hour', value: 1 }, 'exactly one of'],
    [{ host: 'printer', period: 'hour', value: 1 }, 'expected an address'],
    [{ filter: 'prot tcp', period: 'hour', value: 1 }, 'column 1'],
  ])('refuse %o', async (json, message) => {
    expect((await api('alert-rules', { json })).json.error.message).toContain(message);
  });
});

describe('delivery', () => {
  const add = async (json) => (await api('alert-recipients', { json })).json;
  const stateOf = async ({ id }) => (await api('alert-recipients')).json.find((each) => each.id === id);
  const remove = ({ id }) => api(`alert-recipients/${id}`, { method: 'DELETE' });
  const test = ({ id }) => api(`alert-recipients/${id}/test`, { method: 'POST' });

  it('tries a webhook again until it accepts, signed, and from its level up', async () => {
    const webhook = await startWebhook([503]);
    const recipient = await add({ url: `${webhook.url}/token`, secret: 'key' });
    await raise('trivia', 'info');
    await raise('<!channel>');
    await until('the retry', async () => (await stateOf(recipient)).delivered === 1);
    expect(webhook.requests.map(({ status, json }) => [status, json.alert.message])).toEqual([
      [503, '<!channel>'],
      [200, '<!channel>'],
    ]);
    const { headers, body, json } = webhook.requests[1];
    expect(headers['x-wiretop-signature']).toBe(`sha256=${createHmac('sha256', 'key').update(body).digest('hex')}`);
    expect(json).toMatchObject({ version: 1, event: 'opened', text: '[error] Script: &lt;!channel&gt;' });
    expect(JSON.stringify(await stateOf(recipient))).not.toMatch(/token|key/);
    await remove(recipient);
    webhook.stop();
  });

  it('gives up on a redirect, without following it', async () => {
    const webhook = await startWebhook([302]);
    const recipient = await add({ url: webhook.url });
    await raise('moved');
    await expect.poll(() => stateOf(recipient)).toMatchObject({ failed: 1, error: 'it answered 302' });
    expect(webhook.requests).toHaveLength(1);
    await remove(recipient);
    webhook.stop();
  });

  it('reaches syslog servers by UDP and TCP, one line for each message', async () => {
    const received = { udp: '', tcp: '' };
    const udp = createSocket('udp4', (data) => (received.udp += data)).bind(0, '127.0.0.1');
    const tcp = createServer((socket) => socket.on('data', (data) => (received.tcp += data))).listen(0, '127.0.0.1');
    await Promise.all([once(udp, 'listening'), once(tcp, 'listening')]);
    const recipients = [
      await add({ url: `udp://127.0.0.1:${udp.address().port}` }),
      await add({ url: `tcp://127.0.0.1:${tcp.address().port}` }),
    ];
    await raise('one\n<0>two', 'warning');
    await until('both', () => received.udp && received.tcp);
    expect(received.udp).toMatch(
      /^<28>1 \S+Z \S+ wiretop \d+ script - \[warning\] Script: one\\u000a<0>two \(alert \w+\)$/,
    );
    expect(received.tcp).toMatch(/^<28>1 .*\)\n$/);
    for (const recipient of recipients) await remove(recipient);
    udp.close();
    tcp.close();
  });

  it('sends a test, and says why one fails', async () => {
    expect((await test({ id: 'local-syslog' })).status).toBe(204);
    expect(syslog.lines().some((line) => line.includes('Test: wiretop can deliver'))).toBe(true);
    const dead = await add({ url: `http://127.0.0.1:${await freePort()}/` });
    expect((await test(dead)).json.error.message).toContain('ECONNREFUSED');
    await remove(dead);
    expect((await add({ url: 'file:///tmp/x' })).error.code).toBe('bad-request');
  });
});

describe('Lua', () => {
  it("counts a host's alerts, and all of them in network_load and get_alerts_data", async () => {
    const { total } = await search({});
    const own = (await search({ host: CULPRIT })).total;
    const counts = `local host = interface.getHostInfo("${CULPRIT}")
      return { host.num_alerts, require("dkjson").decode(host.json).num_alerts,
        interface.getHosts()["${CULPRIT}"].num_alerts, ntop.getNumQueuedAlerts() }`;
    expect(await lua(counts)).toEqual([own, own, own, total]);
    const page = async (path) => JSON.parse((await admin(`/lua/${path}`)).text);
    expect((await page('network_load.lua')).alerts).toBe(total);
    expect(
      (await page('get_hosts_data.lua?all=1')).data.find(({ key }) => key === '192__168__10__123').column_alerts,
    ).toBe(`${own}`);
    const { data, totalRows } = await page('get_alerts_data.lua?perPage=2');
    expect([data.length, totalRows]).toEqual([2, total]);
    expect(data[0]).toMatchObject({
      column_severity: 'Warning',
      column_type: 'Script',
      column_msg: 'one\n&lt;0&gt;two',
    });
  });

  it('queues, lists from 0, deletes and flushes', async () => {
    const [newest, afterDelete, count] = await lua(`
      ntop.queueAlert(0, 3, "older") ntop.queueAlert(1, 2, "a <b>")
      local newest = ntop.getQueuedAlerts(0, 2)[0]
      ntop.deleteQueuedAlert(0)
      local after = ntop.getQueuedAlerts(0, 1)[0]
      ntop.flushAllQueuedAlerts()
      return { newest, after, ntop.getNumQueuedAlerts() }`);
    expect(newest).toMatch(/^\d{10}\|1\|2\|a &lt;b&gt;$/);
    expect(afterDelete).toMatch(/\|0\|3\|older$/);
    expect(count).toBe(0);
  });
});

it('-H raises and sends nothing', async () => {
  await system.stop();
  await start(['-H']);
  expect((await raise('unwanted')).status).toBe(409);
  expect((await api('alert-recipients/local-syslog/test', { method: 'POST' })).status).toBe(409);
  expect((await api('alert-counts')).json).toMatchObject({ enabled: false, total: 0 });
});
