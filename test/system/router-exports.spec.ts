import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { withPassword, logIn } from '../support/api.js';
import { CORPUS, runWiretop, scratchDir } from '../support/cli.js';
import { FLOW, FLOW_FIELDS, freeUdpPort, netflow9, sendDatagrams, template } from '../support/exports.js';
import { startSystem } from '../support/system.js';
import { until } from '../support/wait.js';

const VERSIONS = [5, 9, 10];
const HAS_SOFTFLOWD = !spawnSync('softflowd', ['-h']).error;
const now = () => Math.floor(Date.now() / 1000);

// An interface for each version of softflowd, and the last for made-up routers.
const ports = [];
const OWN = VERSIONS.length;
let system;

beforeAll(async () => {
  while (ports.length <= OWN) ports.push(await freeUdpPort());
  const sources = ports.flatMap((port) => ['-i', `netflow://127.0.0.1:${port}`]);
  system = await startSystem([...sources, '-F', '--allowed-exporters', '127.0.0.0/30']);
  await system.interfaceWhere(({ id, type }) => id === OWN && type === 'netflow');
});
afterAll(() => system?.stop());

const history = (id, from = now() - 3600, to = now() + 60) =>
  system.json(`/api/v1/history/flows?interface=${id}&from=${from}&to=${to}&limit=1000`);

describe.skipIf(!HAS_SOFTFLOWD || !existsSync(CORPUS))('softflowd exporting netflix.pcap', () => {
  it.each(VERSIONS)('gives what nfcapd records, live and in history, as version %i', async (version) => {
    const id = VERSIONS.indexOf(version);
    const files = ['-p', join(scratchDir(), 'pid'), '-c', 'none', '-r', 'netflix.pcap'];
    const args = ['-d', ...files, '-v', String(version), '-n', `127.0.0.1:${ports[id]}`];
    await promisify(execFile)('softflowd', args, { cwd: join(CORPUS, 'apps') });
    const shown = await system.interfaceWhere((each) => each.id === id && each.packets >= 1793);
    expect(shown).toMatchObject({ packets: 1793, bytes: 981_314, flows: 61, drops: 0 });

    const { items } = await system.json(`/api/v1/interfaces/${id}/flows?filter=tcp&limit=100`);
    expect(new Set(items.map(({ server }) => server.port))).toEqual(new Set([80, 443]));
    const [router] = (await system.json(`/api/v1/interfaces/${id}/exporters`)).items;
    expect(router).toMatchObject({ address: '127.0.0.1', records: 119, bytes: 981_314, malformed: 0, sequenceGaps: 0 });

    await until('history', async () => (await history(id, 0)).bytes >= 981_314);
    const stored = await history(id, 0);
    const packets = stored.items.reduce((sum, { client, server }) => sum + client.packets + server.packets, 0);
    expect([packets, stored.bytes]).toEqual([1793, 981_314]);
  });
});

describe('a router', () => {
  const layout = template(256, { ...FLOW_FIELDS, input: 2, output: 2, firstUptime: 4, lastUptime: 4 });
  const names = template(257, { scope: [2, 4], portName: 16 });
  const send = (sets, from = '127.0.0.2', time = now()) => sendDatagrams(ports[OWN], [netflow9(sets, { time })], from);
  const totalIs = (bytes) => system.interfaceWhere((each) => each.id === OWN && each.bytes === bytes);
  const path = `/api/v1/interfaces/${OWN}/exporters`;

  it('has a 15-minute flow spread over its periods, and its ports on show', async () => {
    const end = now() - (now() % 300);
    const flow = { ...FLOW, packets: 900, bytes: 900_000, input: 3, output: 4, firstUptime: 100_000, lastUptime: 1e6 };
    await send([layout.v9, layout.data(flow)], '127.0.0.9');
    await send(
      [layout.v9, names.v9Options, names.data({ scope: 3, portName: '<b>lan' }), layout.data(flow)],
      '127.0.0.2',
      end,
    );
    await totalIs(900_000);
    await until('history', async () => (await history(OWN)).bytes === 900_000);
    expect((await history(OWN)).items.map(({ client }) => client.bytes)).toEqual([300_000, 300_000, 300_000]);

    expect(await system.json(path)).toMatchObject({ total: 1, listeners: [{ refused: 1, lastRefused: '127.0.0.9' }] });
    expect((await system.json(`${path}/127.0.0.2`)).ports).toMatchObject([
      { index: 3, name: '<b>lan', in: { bytes: 900_000 } },
      { index: 4, out: { bytes: 900_000 } },
    ]);
    const page = async (name) => (await system.fetch(`/lua/${name}&ifname=${OWN}`)).text();
    expect(await page('exporters.lua?')).toContain('exporter=127.0.0.2');
    expect(await page('exporter_details.lua?exporter=127.0.0.2')).toMatch(/No sampling rate was known[^]*&lt;b&gt;lan/);
  });

  it('is hidden from a user whose networks it is not in', async () => {
    const admin = await logIn(system.url);
    await admin('/api/v1/users', { json: { name: 'tenant', password: 'pw', allowedNetworks: ['10.0.0.0/8'] } });
    const tenant = withPassword(system.url, 'tenant', 'pw');
    expect((await tenant(path)).json).toEqual({ total: 0, items: [], listeners: [] });
    expect((await tenant(`${path}/127.0.0.2`)).status).toBe(404);
  });

  it('need not repeat its templates for a probe that was killed', async () => {
    expect(readdirSync(join(system.dataDir, 'exporters'))).toContain(`127.0.0.1-${ports[OWN]}.json`);
    const owner = spawnSync('ss', ['-Hunlp', `sport = :${ports[OWN]}`], { encoding: 'utf8' }).stdout;
    process.kill(Number(/pid=(\d+)/.exec(owner)[1]), 'SIGKILL');
    await until('a new probe', async () => (await system.json(path)).listeners[0].refused === 0);
    await send([layout.data({ ...FLOW, lastUptime: 1e6 })]);
    await totalIs(900_100);
  });
});

it('says so if the port is taken', async () => {
  const args = ['probe', '-s', '-i', `netflow://127.0.0.1:${ports[0]}`, '--zmq', `ipc://${scratchDir()}/s`];
  const run = await runWiretop([...args, '-d', scratchDir()]);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining('the port is in use') });
});
