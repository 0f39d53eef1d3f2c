import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSite, talk } from './site.js';

let site, redis;
beforeAll(async () => {
  site = await startSite();
  redis = site.redis.client;
  const idle = { flow_max_idle: 1, local_host_max_idle: 1, non_local_host_max_idle: 1 };
  await site.request('/api/v1/preferences', { method: 'PATCH', json: idle });
});
afterAll(() => site.stop());

const saved = async (ip) => JSON.parse(await redis.get(`${ip}.0.json`));
const addresses = async (probe) => (await probe.get('/hosts?sort=ip')).items?.map(({ ip }) => ip);
const sent = async (probe, ip) => (await probe.host(ip)).sent?.bytes;
const STICKY = ['-S', 'local'];

it("saves an idle local host in ntopng's shape, and restores it when it returns", async () => {
  const probe = await site.probe('returning');
  site.collector(probe.input);
  const record = () => talk('10.1.0.1', '192.0.2.1', { l7: 'TLS', confidence: 'dpi' });
  const first = record();
  await probe.send([first]);
  await expect.poll(() => addresses(probe)).toEqual([]);
  expect(await saved('10.1.0.1')).toMatchObject({
    ip: { ip: '10.1.0.1', ipVersion: 4 },
    sent: { packets: 1, bytes: 100 },
    tcp_rcvd: { packets: 2, bytes: 200 },
    contacts: { client: { '192.0.2.1': '1' } },
  });
  expect(await redis.ttl('10.1.0.1.0.json')).toBeGreaterThan(3500);
  expect(await saved('192.0.2.1')).toBeNull();

  await probe.send([record()]);
  await expect
    .poll(() => probe.host('10.1.0.1'))
    .toMatchObject({
      sent: { packets: 2, bytes: 200 },
      first: expect.closeTo(first.first, 2),
      totalFlows: { asClient: 2 },
      applications: [{ name: 'TLS', received: { bytes: 400 } }],
      transports: { tcp: { sent: { bytes: 200 } } },
    });

  await expect.poll(() => addresses(probe)).toEqual([]);
  expect((await site.request('/lua/host_details.lua?ifname=returning&host=10.1.0.1')).text).toContain('Restore');
  const restore = (ip) => site.request(`/api/v1/interfaces/returning/saved-hosts/${ip}/restore`, { method: 'POST' });
  expect([(await restore('10.1.0.9')).status, (await restore('10.1.0.1')).status]).toEqual([404, 204]);
  expect(await sent(probe, '10.1.0.1')).toBe(200);
});

it('keeps hosts and devices over a stop and over kill -9, each interface its own', async () => {
  const [one, two] = [await site.probe('one'), await site.probe('two')];
  const start = () => site.collector([...one.input, ...two.input, ...STICKY]);
  const send = (probe, bytes, ip = '10.2.0.1') => probe.send([talk({ ip, bytes, mac: 0xb827eb000001 }, '192.0.2.1')]);
  const both = async () => [await sent(one, '10.2.0.1'), await sent(two, '10.2.0.1')];

  let run = start();
  await send(one, 5, '10.2.0.7');
  await Promise.all([send(one, 1), send(two, 1000)]);
  await run.stop();
  run = start();
  await Promise.all([send(one, 10), send(two, 1000)]);
  await expect.poll(both).toEqual([11, 2000]);
  const savedBytes = async (probe) => (await probe.get('/saved-hosts/10.2.0.1')).sent.bytes;
  await expect.poll(() => Promise.all([one, two].map(savedBytes))).toEqual([11, 2000]);
  await run.stop('SIGKILL');
  start();
  await Promise.all([send(one, 100), send(two, 1000)]);
  await expect.poll(both).toEqual([111, 3000]);

  const { items } = await one.get('/devices');
  expect(items).toMatchObject([{ mac: 'b8:27:eb:00:00:01', addresses: [{ ip: '10.2.0.1' }, { ip: '10.2.0.7' }] }]);
  await site.request(`/api/v1/interfaces/one/devices/${items[0].mac}`, { method: 'DELETE' });
  await expect.poll(async () => redis.hlen(`wiretop:1:devices:${(await one.get('')).id}`)).toBe(0);
});

it('takes up what ntopng saved, and passes over what is no host', async () => {
  const old = { sent: { packets: 5, bytes: 5000 }, rcvd: { packets: 0, bytes: 0 }, symbolic_name: 'old' };
  await redis.mset('10.3.0.1.0.json', JSON.stringify(old), '10.3.0.2.0.json', '{"sent":');
  const probe = await site.probe('migrated');
  site.collector([...probe.input, ...STICKY]);
  await probe.send([talk('10.3.0.2', '192.0.2.1'), talk('10.3.0.1', '192.0.2.1')]);
  await expect.poll(() => probe.host('10.3.0.1')).toMatchObject({ name: 'old', sent: { bytes: 5100 } });
  expect(await sent(probe, '10.3.0.2')).toBe(100);
});

it('restores within one reading of a file, and never into the next', async () => {
  for (const reading of [1, 2]) {
    const probe = await site.probe('file', { type: 'file' });
    const run = site.collector(probe.input);
    await probe.send([talk('10.4.0.1', '192.0.2.1', { first: 100, last: 100 })]);
    await probe.send([talk('10.4.0.2', '192.0.2.1', { first: 200, last: 200 })]);
    await expect.poll(() => addresses(probe)).not.toContain('10.4.0.1');
    await probe.send([talk('10.4.0.1', '192.0.2.1', { first: 200, last: 200 })]);
    await run.stop();
    await probe.close();
    expect((await saved('10.4.0.1')).sent.bytes, `reading ${reading}`).toBe(200);
  }
});

it('-P neither saves nor restores', async () => {
  const old = JSON.stringify({ sent: { packets: 5, bytes: 5000 }, rcvd: { packets: 0, bytes: 0 } });
  await redis.set('10.5.0.1.0.json', old);
  const probe = await site.probe('forgetful');
  const run = site.collector([...probe.input, ...STICKY, '-P']);
  await probe.send([talk('10.5.0.1', '192.0.2.1'), talk('10.5.0.2', '192.0.2.1')]);
  await expect.poll(() => addresses(probe)).not.toContain('192.0.2.1');
  expect(await sent(probe, '10.5.0.1')).toBe(100);
  await run.stop();
  expect(await redis.mget('10.5.0.1.0.json', '10.5.0.2.0.json')).toEqual([old, null]);
});

it.each([
  ['local', ['10.6.0.1']],
  ['remote', ['192.0.2.1']],
  ['all', ['10.6.0.1', '192.0.2.1']],
])('-S %s keeps those hosts in memory', async (mode, kept) => {
  const probe = await site.probe(mode);
  site.collector([...probe.input, '-S', mode]);
  await probe.send([talk('10.6.0.1', '192.0.2.1')]);
  await expect.poll(async () => (await probe.get('/flows')).total).toBe(0);
  expect(await addresses(probe)).toEqual(kept);
});

it('holds no more hosts in Redis than -x, however many addresses pass', async () => {
  const probe = await site.probe('flood');
  const run = site.collector([...probe.input, '-x', '1024']);
  for (let wave = 0; wave < 6; wave++) {
    await probe.send(
      Array.from({ length: 1000 }, (_, n) => talk(`10.${100 + wave}.${n >> 8}.${n & 255}`, '192.0.2.1')),
    );
  }
  await run.stop();
  expect(await redis.keys('10.10?.*.json')).toHaveLength(1024);
});
