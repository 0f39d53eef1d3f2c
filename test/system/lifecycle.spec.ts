import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CORPUS, freePort, runWiretop, scratchDir } from '../support/cli.js';
import { writeOfficeCapture } from '../support/office-capture.js';
import { childrenOf, isAlive } from '../support/processes.js';
import { ADMIN_PASSWORD, apiClient, startSystem } from '../support/system.js';

async function start(args, options) {
  const system = await startSystem(args, options);
  onTestFinished(() => system.stop());
  return system;
}

const historyBytes = async (system, id) => (await system.json(`/api/v1/history/flows?interface=${id}&limit=1`)).bytes;

it('stores a file once, however often it is shown', async () => {
  const capture = writeOfficeCapture(20);
  const dataDir = join(scratchDir(), 'data');
  for (let run = 0; run < 2; run++) {
    const system = await start(['-i', capture.path, '-F'], { dataDir });
    const shown = await system.interfaceWhere(({ done }) => done);
    expect(shown).toMatchObject({ name: 'office.pcap', packets: capture.packets, bytes: capture.bytes });
    const { other } = await system.json(`/api/v1/interfaces/${shown.id}`);
    expect(await historyBytes(system, shown.id)).toBe(capture.bytes - other.bytes);
    expect(await system.stop()).toBe(0);
  }
});

it('flushes open flows to history on Ctrl-C, and leaves no process or pid file', async () => {
  const first = await start(['--demo', '-F']);
  const { id } = await first.interfaceWhere(({ flows }) => flows > 10);
  const seen = (await first.json(`/api/v1/interfaces/${id}/flows?limit=10000`)).items;
  const children = childrenOf(first.child.pid);
  expect(children).toHaveLength(5);
  expect(await first.stop('SIGINT')).toBe(0);
  expect(children.filter(({ pid }) => isAlive(pid))).toEqual([]);
  expect([first.stderr, existsSync(join(first.dataDir, 'wiretop.pid'))]).toEqual(['', false]);

  const second = await start(['-i', `ipc://${scratchDir()}/nothing`, '-F'], { dataDir: first.dataDir });
  expect(await historyBytes(second, id)).toBeGreaterThanOrEqual(seen.reduce((sum, flow) => sum + flow.bytes, 0));
});

it('refuses a data directory in use, and takes its services with it when killed', async () => {
  const system = await start(['--demo']);
  const rival = await runWiretop(['--demo', '-s', '-w', `127.0.0.1:${await freePort()}`, '-d', system.dataDir]);
  expect(rival).toMatchObject({ status: 2, stderr: expect.stringContaining('another wiretop is using') });
  const children = childrenOf(system.child.pid);
  await system.stop('SIGKILL');
  await expect.poll(() => children.filter(({ pid }) => isAlive(pid))).toEqual([]);
});

it('runs as a daemon from a configuration file, as another user where it can', async () => {
  const [dir, port] = [scratchDir(), await freePort()];
  const [config, pidFile] = [join(dir, 'wiretop.conf'), join(dir, 'pid')];
  writeFileSync(config, `--demo\n-e=\n-d=${dir}/data\n-G=${pidFile}\n-w=127.0.0.1:${port}\n`);
  const env = { WIRETOP_ADMIN_PASSWORD: ADMIN_PASSWORD, WIRETOP_DNS_MODE: '2' };
  const { status, stdout } = await runWiretop([config], { env });
  const pid = Number(readFileSync(pidFile, 'utf8'));
  onTestFinished(() => void (isAlive(pid) && process.kill(pid)));
  expect([status, stdout]).toEqual([0, expect.stringContaining(`:${port}`)]);
  await apiClient(`http://127.0.0.1:${port}`).interfaceWhere(({ packets }) => packets > 0);

  const log = readFileSync(join(dir, 'data/wiretop.log'), 'utf8');
  expect(childrenOf(pid).every(({ uid }) => uid !== 0)).toBe(!log.includes('staying root'));
  process.kill(pid);
  await expect.poll(() => isAlive(pid) || existsSync(pidFile)).toBe(false);
});

describe.skipIf(!existsSync(CORPUS))('with the public captures', () => {
  it('shows netflix.pcap exactly, with host names on its flows', async () => {
    const system = await start(['-i', join(CORPUS, 'apps/netflix.pcap'), '-F']);
    const { id, packets, bytes } = await system.interfaceWhere(({ done }) => done);
    expect([packets, bytes, await historyBytes(system, id)]).toEqual([1793, 1_006_416, 1_006_416]);
    const { items } = await system.json(`/api/v1/interfaces/${id}/flows?filter=app%3DNetFlix`);
    expect(items.map((flow) => flow.host)).toContainEqual(expect.stringMatching(/\.netflix\.com$/));
  });
});
