import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { withPassword } from '../support/api.js';
import { mmdbFile } from '../support/mmdb.js';
import { scratchFile, startSite, talk } from './site.js';

let site;
beforeAll(async () => {
  site = await startSite(['-F']);
  site.start('historian');
});
afterAll(() => site.stop());

const asking = (host) => ({ l7: 'TLS', category: 'Web', confidence: 'dpi', host });
const api = async (path, options) => (await site.request(`/api/v1${path}`, options)).json;
const listings = async (probe, table) => {
  const { items } = await probe.get(`/${table}?filter=listing`);
  return items.flatMap(({ listing }) => listing ?? []).sort();
};

describe('--blocklist', () => {
  it('lists hosts and domains from a file, and follows its changes', async () => {
    const path = scratchFile('bad.txt', '192.0.2.1\n198.51.100.0/24\n10.0.0.0/8\n224.0.0.0/3\nevil.example\nwhat?\n');
    const probe = await site.probe('listed');
    const run = site.collector([...probe.input, '--blocklist', path]);
    await probe.send([
      ...['192.0.2.1', '198.51.100.7', '224.0.0.1'].map((ip) => talk('10.0.0.1', ip)),
      talk('10.0.0.1', '192.0.2.2', asking('www.Evil.example')),
      talk('10.0.0.1', '192.0.2.3', asking('notevil.example')),
    ]);
    expect(await listings(probe, 'hosts')).toEqual(['bad: 192.0.2.1', 'bad: 198.51.100.0/24']);
    expect(await listings(probe, 'flows')).toEqual(['bad: evil.example']);
    expect(run.stderr).toContain(`${path}:6: "what?"`);
    expect((await site.request('/lua/reputation.lua?ifname=listed')).text).toContain('bad: evil.example');

    writeFileSync(path, '10.0.0.1\n');
    await expect.poll(() => listings(probe, 'hosts')).toEqual(['bad: 10.0.0.1']);
    expect(await listings(probe, 'flows')).toEqual([]);
  });

  it('fetches a URL again and again, and keeps the list while that fails', async () => {
    let answer = [200, '192.0.2.1'];
    const server = createServer(({ headers }, response) => {
      const [status, body] = headers.authorization === `Basic ${btoa('me:s@cret')}` ? answer : [401, ''];
      response.writeHead(status).end(body);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    const probe = await site.probe('fetched');
    const url = `feed=http://me:s%40cret@127.0.0.1:${server.address().port}/list?key=cret`;
    const run = site.collector([...probe.input, '--blocklist', url, '--blocklist-refresh', '1']);
    await probe.send([talk('10.0.0.1', '192.0.2.1'), talk('10.0.0.1', '192.0.2.2')]);
    await expect.poll(() => listings(probe, 'hosts')).toEqual(['feed: 192.0.2.1']);

    for (const [failure, message] of [
      [[503, ''], 'answered 503'],
      [[200, '<html>'], 'nor is any line'],
    ]) {
      answer = failure;
      await expect.poll(() => run.stderr).toContain(message);
      expect((await probe.get('/reputation')).lists).toMatchObject([{ name: 'feed', addresses: 1, failing: true }]);
    }
    expect(run.stderr).not.toContain('cret');
    answer = [200, '192.0.2.2'];
    await expect.poll(() => listings(probe, 'hosts')).toEqual(['feed: 192.0.2.2']);
  });
});

describe('-c', () => {
  it('sets the category of flows to listed domains, live and in history', async () => {
    const probe = await site.probe('categories');
    site.collector([...probe.input, '-c', scratchFile('lists.txt', 'bet.example Gambling\n')]);
    await probe.send([
      talk('10.0.0.1', '192.0.2.1', asking('www.bet.example')),
      talk('10.0.0.1', '192.0.2.2', asking('a.example')),
    ]);
    const categories = (page) => page.items?.map(({ category }) => category).sort();
    expect(categories(await probe.get('/flows'))).toEqual(['Gambling', 'Web']);
    expect((await probe.host('192.0.2.1')).category).toBe('Gambling');
    expect((await probe.get('')).applications).toMatchObject([{ name: 'TLS', category: 'Web' }]);
    await expect
      .poll(async () => categories(await api('/history/flows?interface=categories')))
      .toEqual(['Gambling', 'Web']);
  });

  it('gives a notice for a key, and the built-in categories', async () => {
    const probe = await site.probe('key');
    const run = site.collector([...probe.input, '-c', '9hoAtewwpC2tXRMJBfifrY24B']);
    await probe.send([talk('10.0.0.1', '192.0.2.1', asking('a.example'))]);
    expect(run.stderr).toContain('built-in categories');
    expect((await probe.get('/flows')).items[0].category).toBe('Web');
  });
});

it.each([
  ['--blocklist', '/nowhere/list.txt', 'cannot read the blocklist /nowhere/list.txt'],
  ['-c', '/nowhere/lists', 'cannot read the category lists at /nowhere/lists'],
  ['--city-database', 'package.json', 'it is not an MMDB file'],
])('does not start with %s %s', async (option, value, message) => {
  const run = site.collector(['-i', site.endpoint(), option, value]);
  expect(await run.exited).toBe(2);
  expect(run.stderr).toContain(message);
});

it('--city-database places hosts, from nested and from flat records', async () => {
  const cities = mmdbFile({
    '8.8.8.0/24': { city: { names: { en: 'Zürich' } }, location: { latitude: 47.4, longitude: 8.5 } },
    '2606:4700::/32': { city: 'Lima', latitude: '-12.1', longitude: '-77' },
  });
  const probe = await site.probe('cities');
  site.collector([...probe.input, '--city-database', scratchFile('cities.mmdb', cities)]);
  await probe.send([talk('10.0.0.1', '8.8.8.8'), talk('10.0.0.2', '8.8.8.9'), talk('fd00::1', '2606:4700::1111')]);
  expect((await probe.host('8.8.8.8')).location).toEqual({ city: 'Zürich', latitude: 47.4, longitude: 8.5 });
  expect(await probe.get('/places')).toMatchObject({
    cities: [
      { city: 'Zürich', hosts: 2, bytes: 600 },
      { city: 'Lima', latitude: -12.1, hosts: 1 },
    ],
    unplaced: { hosts: 3 },
  });
  expect((await probe.get('/places?host=10.0.0.1')).countries).toEqual([
    { code: 'US', name: 'United States', hosts: 1, bytes: 300 },
  ]);
});

it('filters and reports by group: live, in history, in usage and on Historical', async () => {
  const probe = await site.probe('grouped');
  site.collector(probe.input);
  const mac = 0xb827eb000001;
  await probe.send([
    talk({ ip: '10.1.0.1', mac }, '192.0.2.1'),
    talk('10.1.0.2', '192.0.2.1'),
    talk('10.2.0.1', '192.0.2.1'),
  ]);
  await api('/groups', { json: { name: 'Office', members: ['10.1.0.9/255.255.0.0', 'FD00::/8'] } });
  await api('/groups/Servers', { method: 'PUT', json: { members: ['10.9.9.9'] } });
  await api('/groups/servers', { method: 'PATCH', json: { add: ['10.1.0.1/32'], remove: ['10.9.9.9'] } });
  await api('/host-labels/10.1.0.1', { method: 'PUT', json: { label: 'pi' } });
  expect((await api('/groups')).items).toEqual([
    { name: 'Office', members: ['10.1.0.0/16', 'fd00::/8'] },
    { name: 'Servers', members: ['10.1.0.1'] },
  ]);

  const sums = ({ items }) => Object.fromEntries(items.map(({ key, labels, bytes }) => [labels?.[0] ?? key, bytes]));
  await expect.poll(async () => sums(await probe.get('/host-groups?by=group'))).toEqual({ Office: 600, Servers: 300 });
  expect((await probe.get('/flows?filter=group=office')).total).toBe(2);
  await expect.poll(async () => (await api('/history/flows?interface=grouped&filter=group=office')).bytes).toBe(600);
  expect(sums(await api('/history/groups?interface=grouped&by=group'))).toEqual({
    Office: 300,
    'Office, Servers': 300,
    'No group': 300,
  });
  await expect
    .poll(async () => sums(await api('/usage?interface=grouped&by=group')))
    .toEqual({ Office: 600, Servers: 300 });
  expect(sums(await api('/usage?interface=grouped&group=Servers'))).toEqual({ '10.1.0.1': 300 });

  expect((await site.request('/api/v1/historical', { json: { interface: 'grouped' } })).status).toBeLessThan(300);
  await expect
    .poll(() => api('/interfaces/Historical/hosts/10.1.0.1'))
    .toMatchObject({ name: 'pi', groups: ['Office', 'Servers'], vendor: 'Raspberry Pi Foundation' });
});

it('refuses a bad member and a second group of a name, and shows a user only their own networks', async () => {
  const create = (json) => api('/groups', { json });
  expect((await create({ name: 'x', members: ['10.0.0.300'] })).error.message).toContain('"10.0.0.300" is not');
  await create({ name: 'Lab', members: ['172.16.1.0/24', '172.16.0.0/12', '172.17.0.1'] });
  expect((await create({ name: 'lab', members: [] })).error.code).toBe('conflict');
  await api('/users', { json: { name: 'tenant', password: 'pw', allowedNetworks: ['172.16.0.0/16'] } });
  const { json } = await withPassword(site.api.url, 'tenant', 'pw')('/api/v1/groups');
  expect(json.items).toEqual([{ name: 'Lab', members: ['172.16.1.0/24'] }]);
  await api('/groups/Lab', { method: 'DELETE' });
  expect((await api('/groups/Lab')).error.code).toBe('not-found');
});
