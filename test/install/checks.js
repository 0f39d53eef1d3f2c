// What an installed wiretop must do. Each check needs other files of the package.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/setup/project.js';
import { check, freePort } from '../support/script-checks.js';

const PASSWORD = 'correct horse battery staple';
const PAGES = ['index', 'flows_stats', 'hosts_stats', 'hosts_geomap', 'devices', 'history', 'explore', 'about'];

function clientOf(port) {
  const headers = { authorization: `Basic ${btoa(`admin:${PASSWORD}`)}` };
  async function text(path) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { headers, signal: AbortSignal.timeout(60_000) });
    assert.equal(response.status, 200, `${path} answered ${response.status}`);
    return response.text();
  }
  return { text, json: async (path) => JSON.parse(await text(`/api/v1${path}`)) };
}

/** Fetches an asset, and the scripts and fonts that it names in turn. */
async function fetchAsset(client, path, fetched) {
  if (fetched.has(path)) return;
  fetched.add(path);
  for (const [, name] of (await client.text(path)).matchAll(/["(]\.\/([\w.-]+\.(?:js|woff2?))\b/g)) {
    await fetchAsset(client, `/assets/${name}`, fetched);
  }
}

async function checkPages(client) {
  const fetched = new Set();
  for (const page of PAGES) {
    const html = await client.text(`/lua/${page}.lua`);
    for (const [path] of html.matchAll(/\/assets\/[\w.-]+/g)) await fetchAsset(client, path, fetched);
  }
  const kinds = new Set([...fetched].map((path) => path.split('.').at(-1)));
  for (const kind of ['js', 'css', 'svg', 'woff2']) assert(kinds.has(kind), `no page has an asset of the kind ${kind}`);
}

async function checkDemo(way, client) {
  await check(`${way}: --demo becomes ready`, () => client.text('/readyz'));
  await check(`${way}: the demo's hosts have countries and systems, and its devices vendors`, async () => {
    const { items } = await client.json('/interfaces/demo/hosts?limit=1000');
    assert(items.some(({ country, asn }) => country && asn));
    assert((await client.json('/interfaces/demo/devices')).items.some(({ vendor }) => vendor));
  });
  await check(`${way}: Lua pages show the traffic, and their assets are served`, async () => {
    await checkPages(client);
    const [{ ip }] = (await client.json('/interfaces/demo/hosts?limit=1')).items;
    assert((await client.text(`/lua/host_details.lua?host=${ip}`)).includes(ip));
  });
  await check(`${way}: services are named, domains summed, and history and series stored`, async () => {
    assert((await client.json('/history/flows?interface=demo&limit=1000')).items.some(({ app }) => app));
    assert((await client.json('/interfaces/demo/aggregations')).items.some(({ kind }) => kind === 'domain'));
    assert((await client.json('/series?interface=demo&last=300')).total.bytes > 0);
    assert.deepEqual((await client.json('/system')).problems, []);
  });
}

/** `command` is the link that npm made, and `home` the package's folder. `folder` is new, and outside the checkout. */
export async function checkInstalled(way, { command, home }, folder) {
  mkdirSync(folder);
  const options = { cwd: folder, env: { PATH: process.env.PATH, WIRETOP_ADMIN_PASSWORD: PASSWORD } };
  const port = await freePort();
  const args = ['--demo', '-F', '-A', '-d', 'data', '-w', `127.0.0.1:${port}`, '--syslog-socket', 'none'];
  const output = (...words) => execFileSync(command, words, { ...options, encoding: 'utf8' });

  await check(`${way}: the manual and the systemd unit are there, doctor passes, and a capture is read`, () => {
    for (const file of ['docs/options.md', 'deploy/systemd/wiretop.service']) assert(existsSync(join(home, file)));
    output('doctor', ...args);
    assert(JSON.parse(output('read', join(ROOT, 'test/fixtures/edge/plain.pcap'), '--summary')).flows > 0);
  });

  const child = spawn(command, args, { ...options, stdio: ['ignore', 'ignore', 'inherit'] });
  const exited = once(child, 'exit');
  try {
    await checkDemo(way, clientOf(port));
  } finally {
    child.kill();
    await exited;
  }
  await check(`${way}: it stops cleanly`, () => assert.equal(child.exitCode, 0));
}
