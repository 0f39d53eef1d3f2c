import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { withPassword } from '../support/api.js';
import { scratchDir } from '../support/cli.js';
import { pcapFile, START, udpFrame } from '../support/frames.js';
import { startSystem } from '../support/system.js';

/** More than a page of the REST API holds. Each has one flow to the same server. */
const CLIENTS = 10_500;
const addresses = Array.from({ length: CLIENTS }, (_, at) => `10.1.${at >> 8}.${at & 255}`);
let system, admin;
const exported = (query, client = admin) => client(`/api/v1/interfaces/0/export/${query}`);

beforeAll(async () => {
  const path = join(scratchDir(), 'many.pcap');
  writeFileSync(path, pcapFile(addresses.map((from) => [START, udpFrame(40_000, 9, { from })])));
  system = await startSystem(['-i', path, '--http-prefix', '/net']);
  await system.interfaceWhere(({ done }) => done);
  admin = withPassword(system.url);
});
afterAll(() => system?.stop());

it('gives every flow as CSV', async () => {
  const { headers, text } = await exported('flows');
  const [heading, ...rows] = text
    .trimEnd()
    .split('\r\n')
    .map((line) => line.split(','));
  expect(headers).toMatchObject({
    'content-disposition': expect.stringMatching(/^attachment.*many\.pcap-flows\.csv/),
    'x-total-count': String(CLIENTS),
  });
  expect(rows.map((row) => row[heading.indexOf('client_ip')]).sort()).toEqual(addresses.toSorted());
});

it('gives the hosts that match, as the list of hosts shows them', async () => {
  const { items } = await system.json('/api/v1/interfaces/0/hosts?filter=net+10.1.2.0/30&sort=ip');
  expect(items).toHaveLength(4);
  expect((await exported('hosts?filter=net+10.1.2.0/30&format=json')).json).toEqual(items);
  expect((await exported('hosts?filter=host+10.1.2.3')).text).toMatch(/^first,last,ip,.*\r\n[^,]+,[^,]+,10\.1\.2\.3,/);
});

it('refuses a bad filter before it sends a file', async () => {
  expect(await exported('flows?filter=port+x')).toMatchObject({ status: 400, json: { error: { column: 6 } } });
});

it("streams every host to do_export_data.lua, within the user's networks", async () => {
  const { json } = await admin('/net/lua/do_export_data.lua');
  expect(json.map(({ ip }) => ip.ip)).toEqual([...addresses, '192.0.2.1']);
  expect(json[7]).toEqual((await admin('/lua/do_export_data.lua?hostIP=10.1.0.7')).json);

  await admin('/api/v1/users', { json: { name: 'tenant', password: 'pw', allowedNetworks: ['10.1.3.0/31'] } });
  const theirs = (await withPassword(system.url, 'tenant', 'pw')('/lua/do_export_data.lua')).json;
  expect(theirs.map(({ ip }) => ip.ip)).toEqual(['10.1.3.0', '10.1.3.1']);
}, 180_000);
