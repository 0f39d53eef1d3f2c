import { afterAll, beforeAll, expect, it } from 'vitest';
import { logIn } from '../support/api.js';
import { scratchDir } from '../support/cli.js';
import { writeTree } from '../support/lua.js';
import { startSite, talk } from './site.js';

const scripts = scratchDir();
let site, admin;
beforeAll(async () => {
  site = await startSite(['--scripts-dir', scripts]);
  admin = await logIn(site.api.url);
});
afterAll(() => site.stop());

let written = 0;
async function evaluate(expressions) {
  const name = `lua/call${++written}.lua`;
  writeTree(scripts, { [name]: `wiretop.respond(200, 'application/json', wiretop.json({ ${expressions} }))` });
  return (await admin(`/${name}?ifname=one&csrf=${admin.csrfToken}`)).json;
}

it('gives scripts the groups', async () => {
  const calls = "ntop.setHostGroup('A/b', '10.0.0.1, fd00::/8'), ntop.setHostGroup('c', 'x'), (ntop.getHostGroups())";
  expect(await evaluate(calls)).toEqual([true, false, [{ name: 'A/b', members: ['10.0.0.1', 'fd00::/8'] }]]);
  expect(await evaluate("ntop.deleteHostGroup('A/b'), (select(2, ntop.getHostGroups()))")).toEqual([true, 0]);
});

it('gives scripts the devices and the saved hosts, and joins devices and places on the merged view', async () => {
  const [one, two] = [await site.probe('one'), await site.probe('two')];
  site.collector(one.input);
  site.collector([...two.input, '--collector-name', 'second']);
  const mac = 0xb827eb000001;
  await one.send([talk({ ip: '10.0.0.1', mac }, '8.8.8.8')]);
  await two.send([talk({ ip: 'fd00::1', mac }, '2606:4700::1111'), talk('10.0.0.1', '8.8.4.4')]);
  const old = { sent: { packets: 5, bytes: 5000 }, rcvd: { packets: 0, bytes: 0 } };
  await site.redis.client.set('10.0.0.9.7.json', JSON.stringify(old));
  const calls =
    "interface.getDevices()[1].vendor, interface.restoreHost('10.0.0.9@7'), interface.getHostInfo('10.0.0.9', 7)['bytes.sent']";
  expect(await evaluate(calls)).toEqual(['Raspberry Pi Foundation', true, 5000]);

  const merged = async (path) => (await admin(`/api/v1/interfaces/Merged/${path}`)).json;
  await expect
    .poll(() => merged('devices'))
    .toMatchObject({ total: 1, items: [{ bytes: 600, addresses: { length: 2 } }] });
  expect((await merged('places?filter=asn=15169')).countries).toMatchObject([{ code: 'US', hosts: 2, bytes: 600 }]);
  expect(await merged('reputation')).toMatchObject({ httpbl: false, lists: [] });
});
