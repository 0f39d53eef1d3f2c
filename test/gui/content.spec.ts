import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { withPassword } from '../support/api.js';
import { scratchDir } from '../support/cli.js';
import { ethernet, ipv6, pcapFile, START, udp } from '../support/frames.js';
import { startSystem } from '../support/system.js';

const PAIRS = 60;
const longAddress = (prefix, at) => `${prefix}:1111:2222:3333:4444:5555:${1000 + at}`;
let system, admin;

beforeAll(async () => {
  const frames = Array.from({ length: PAIRS }, (_, at) => {
    const ends = { from: longAddress('fd00:aaaa', at), to: longAddress('2a00:bbbb', at) };
    return [START, ethernet(0x86dd, ipv6(17, udp(40_000, 9), ends))];
  });
  const path = join(scratchDir(), 'pairs.pcap');
  writeFileSync(path, pcapFile(frames));
  system = await startSystem(['-i', path]);
  await system.interfaceWhere(({ done }) => done);
  admin = withPassword(system.url);
});
afterAll(() => system?.stop());

it('draws a full ring of contacts between long IPv6 addresses', async () => {
  const { status, text } = await admin('/lua/hosts_interaction.lua');
  expect(status).toBe(200);
  expect(text.match(/local&quot;:true/g)).toHaveLength(PAIRS);
});

it('leads from each example of a filter to a table that accepts it', async () => {
  const { text } = await admin('/lua/filter_help.lua');
  const links = [...text.matchAll(/href="([^"]+)" class="code"/g)].map(
    ([, href]) => new URL(href.replaceAll('&amp;', '&'), system.url),
  );
  expect(links).toHaveLength((await admin('/api/v1/filter-fields')).json.fields.length);
  for (const { pathname, search } of links) {
    const table = /(flows|hosts)_stats/.exec(pathname)[1];
    expect((await admin(`/api/v1/interfaces/0/${table}${search}`)).status, search).toBe(200);
  }
});

it('says that the contact index needs one of two parameters, and refuses a request with neither', async () => {
  const { error } = (await admin('/api/v1/interfaces/0/contact-index')).json;
  expect(error).toEqual({ code: 'bad-request', message: 'expected name or idx' });
  const { text } = await admin('/lua/api_docs.lua');
  expect(text).toContain('Parameters: needs name or idx');
  expect(text).not.toContain('/0/contact-index');
});
