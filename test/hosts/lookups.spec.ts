import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { reverseName } from '../../libs/dns/dns-client.js';
import { startDnsServer } from '../support/dns-server.js';
import { startSite, talk } from './site.js';

let site;
beforeAll(async () => (site = await startSite()));
afterAll(() => site.stop());
beforeEach(async () => {
  const cached = await site.redis.client.keys('*ntopng.*.cache.*');
  if (cached.length > 0) await site.redis.client.del(cached);
});

const PTR = {
  '1.0.0.10.in-addr.arpa': 'desk.example',
  '1.2.0.192.in-addr.arpa': 'far.example',
  [`1.${'0.'.repeat(29)}d.f.ip6.arpa`]: 'six.example',
  '9.0.0.10.in-addr.arpa': null,
};

async function setUp(name, args, records = PTR) {
  const dns = await startDnsServer(records);
  onTestFinished(() => dns.stop());
  const probe = await site.probe(name);
  const start = () => site.collector([...probe.input, '-P', '--dns-server', dns.address, ...args]);
  return { dns, probe, start, run: start(), nameOf: async (ip) => (await probe.host(ip)).name };
}

const learnt = (ip, name, source) => ({ details: { names: [{ ip, name, source }] } });
const TRAFFIC = () => [
  talk('10.0.0.1', '192.0.2.1'),
  talk('fd00::1', 'ff02::fb'),
  talk('0.0.0.0', '255.255.255.255', learnt('10.0.0.2', 'leased', 'dhcp')),
  talk('10.0.0.2', '224.0.0.251', learnt('192.0.2.2', 'replied.example', 'dns')),
  talk('10.0.0.9', '192.0.2.2'),
  talk('10.0.0.3', '192.0.2.3', { l7: 'TLS', confidence: 'dpi', host: 'asked.example' }),
];
const LOCAL = ['10.0.0.1', 'fd00::1', '10.0.0.9', '10.0.0.3'];
const asked = (dns) => [...new Set(dns.names())].sort();

describe('-n', () => {
  it('0 looks up local addresses, and caches all but failures under the keys of ntopng', async () => {
    const { dns, probe, nameOf, run, start } = await setUp('zero', ['-n', '0']);
    await probe.send(TRAFFIC());
    const cached = (ip) => site.redis.client.get(`ntopng.dns.cache.${ip}`);
    await expect.poll(() => Promise.all(LOCAL.map(cached))).toEqual(['desk.example', 'six.example', null, '10.0.0.3']);
    expect(await site.redis.client.ttl('ntopng.dns.cache.10.0.0.1')).toBeGreaterThan(3500);
    expect(await Promise.all(['10.0.0.1', '10.0.0.3', '192.0.2.1', '192.0.2.2'].map(nameOf))).toEqual([
      ...['desk.example', null, null, 'replied.example'],
    ]);
    expect(asked(dns)).toEqual(LOCAL.map(reverseName).sort());

    await run.stop();
    start();
    await probe.send(TRAFFIC());
    await expect.poll(() => nameOf('10.0.0.1')).toBe('desk.example');
    expect(dns.names().filter((name) => name === reverseName('10.0.0.1'))).toHaveLength(1);
  });

  it('1 also looks up remote addresses that have no name, and never multicast', async () => {
    const { dns, probe, nameOf } = await setUp('one', ['-n', '1']);
    await probe.send(TRAFFIC());
    await expect.poll(() => nameOf('192.0.2.1')).toBe('far.example');
    expect(asked(dns)).toEqual([...LOCAL, '192.0.2.1'].map(reverseName).sort());
  });

  it.each([
    ['2', ['replied.example', 'asked.example', 'leased']],
    ['3', [null, null, 'leased']],
  ])('%s looks up no names', async (mode, names) => {
    // http:BL is asked in the same rounds, and so shows that those have run.
    const { dns, probe, nameOf } = await setUp(`mode${mode}`, ['-n', mode, '-k', 'key']);
    await probe.send(TRAFFIC());
    await expect.poll(() => dns.asked.length).toBe(3);
    expect(dns.names().filter((name) => name.endsWith('.arpa'))).toEqual([]);
    expect(await Promise.all(['192.0.2.2', '192.0.2.3', '10.0.0.2'].map(nameOf))).toEqual(names);
  });

  it('asks nothing about the addresses of a demo', async () => {
    const demo = await site.probe('demo', { type: 'demo' });
    const { dns, probe, nameOf } = await setUp('real', [...demo.input, '-n', '1', '-k', 'key']);
    await demo.send([talk('10.7.7.7', '198.51.100.7')]);
    await probe.send([talk('10.0.0.1', '10.0.0.255')]);
    await expect.poll(() => nameOf('10.0.0.1')).toBe('desk.example');
    expect(dns.names().filter((name) => /(^|\.)7\./.test(name))).toEqual([]);
  });
});

it('--dns-rate spreads the look-ups out, and loses none', async () => {
  const { dns, probe } = await setUp('rate', ['-n', '0', '--dns-rate', '20']);
  await probe.send(Array.from({ length: 20 }, (_, n) => talk(`10.1.0.${n}`, `10.2.0.${n}`)));
  await expect.poll(() => dns.asked.length).toBe(40);
  expect(dns.asked.at(-1).at - dns.asked[0].at).toBeGreaterThan(1000);
});

it('-k asks http:BL about remote IPv4 hosts, and decodes its answers', async () => {
  const question = (n) => `abcdefghijkl.${n}.2.0.192.dnsbl.httpbl.org`;
  const answers = ['127.3.55.5', '127.0.5.0', '203.0.113.9', undefined, null];
  const records = Object.fromEntries(answers.map((answer, n) => [question(n), answer]));
  const { dns, probe } = await setUp('httpbl', ['-k', 'abcdefghijkl'], records);
  await probe.send([...answers.map((_, n) => talk('10.0.0.1', `192.0.2.${n}`)), talk('fd00::1', '2001:db8::1')]);

  const cached = () => site.redis.client.mget(answers.map((_, n) => `ntopng.httpbl.cache.192.0.2.${n}`));
  await expect.poll(cached).toEqual(['127.3.55.5', '127.0.5.0', '203.0.113.9', "''", null]);
  expect((await probe.get('/hosts?filter=listing')).items).toMatchObject([
    { ip: '192.0.2.0', listing: 'http:BL: suspicious, comment spammer; threat 55 of 255; seen 3 days ago' },
  ]);
  expect(asked(dns)).toEqual(Object.keys(records));
});
