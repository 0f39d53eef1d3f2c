import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { freePort, runWiretop, scratchDir, startWiretop } from '../support/cli.js';
import { bytes, pcapFile, START, u32, udpFrame } from '../support/frames.js';
import { childrenOf } from '../support/processes.js';
import { until } from '../support/wait.js';

const CROWD = 3000;
const dir = scratchDir();
let system, port;

/** Without credentials. */
const get = async (path) => (await fetch(`http://127.0.0.1:${port}${path}`)).json();
const traffic = (name, path = '') => get(`/api/v1/interfaces/${name}${path}`);

beforeAll(async () => {
  port = await freePort();
  const crowd = Array.from({ length: CROWD }, (_, i) => udpFrame(40000, 4000, { from: `10.1.${i >> 8}.${i & 255}` }));
  const files = {
    'crowd.pcap': pcapFile(crowd.map((frame) => [START, frame])),
    'few.pcap': pcapFile([7777, 9].map((server) => [START, udpFrame(40000, server)])),
    'both.list': '# Two days\r\nfew.pcap\r\n\r\nfew.pcap  \r\n',
    'protos.txt': 'udp:7777@Telemetry\n',
    'ntopng.conf': `-i=crowd.pcap\n-i few.pcap\n--interface=both.list\n-d=data\n-G=run.pid\n-s=\n-n=3\n-w=1\n-w=:${port}
      -l=0\n-x=1024\n-X=2048\n-v\n-F=db\n--json-labels\n-m="192.0.2.0/255.255.255.0"\n-p=protos.txt\n-B=not port 9
      -1=httpdocs\n-2=scripts\n--hw-timestamp-mode=vss\n--community`,
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  system = startWiretop(['ntopng.conf'], { cwd: dir });
  const isDone = async () => (await get('/api/v1/interfaces')).filter(({ done }) => done).length === 3;
  await until('the files', async () => system.child.exitCode !== null || isDone());
  expect(system.child.exitCode, system.stderr).toBeNull();
});
afterAll(() => system?.stop());

it('several -i give an interface each, in order, and -F db adds Historical', async () => {
  const names = async () => (await get('/api/v1/interfaces')).map(({ name }) => name);
  await expect.poll(names).toContain('Historical');
  expect((await names()).slice(0, 3)).toEqual(['crowd.pcap', 'few.pcap', 'both.list']);
});

it.runIf(process.platform === 'linux')('-w :PORT listens on loopback only, and the last -w wins', () => {
  const hexPort = port.toString(16).toUpperCase().padStart(4, '0');
  const tables = ['/proc/net/tcp', '/proc/net/tcp6'].filter(existsSync).map((path) => readFileSync(path, 'utf8'));
  const listeners = [...tables.join('').matchAll(new RegExp(`(\\w+):${hexPort} 0+:0000 0A`, 'g'))];
  expect(listeners.map(([, address]) => address)).toEqual(['0100007F']);
});

it('-l 0 lets this machine in as an administrator', async () => {
  expect((await get('/api/v1/me')).role).toBe('administrator');
});

it('-X and -x bound the tables, while the totals count every packet', async () => {
  const { packets, flows, hosts, untracked, evicted } = await traffic('crowd.pcap');
  expect([packets, untracked.packets]).toEqual([CROWD, CROWD - 2048]);
  expect(hosts).toBeLessThanOrEqual(1024);
  expect([flows + evicted.flows, hosts + evicted.hosts]).toEqual([2048, 2049]);
});

it('-B applies to each source, and -p names a flow', async () => {
  expect((await traffic('both.list')).packets).toBe(2);
  expect((await traffic('few.pcap', '/flows')).items).toMatchObject([{ l7: 'Telemetry', confidence: 'rule' }]);
});

it('-m replaces the private ranges', async () => {
  const { items } = await traffic('few.pcap', '/hosts?sort=ip');
  expect(items.map(({ ip, local }) => `${ip} ${local}`)).toEqual(['10.0.0.1 false', '192.0.2.1 true']);
});

it('--json-labels puts labels in the flows stored under -d', async () => {
  await expect.poll(async () => (await get('/api/v1/history/flows?interface=few.pcap')).total).toBe(1);
  const root = join(dir, 'data/1/flows');
  const db = new Database(
    join(
      root,
      readdirSync(root, { recursive: true }).find((name) => name.endsWith('.sqlite')),
    ),
  );
  expect(JSON.parse(db.prepare('SELECT json FROM flows').pluck().get())).toHaveProperty('L4_DST_PORT');
  db.close();
});

it('-v logs in detail, and what cannot be followed is named with its line', () => {
  expect(system.stderr).toContain('publishing few.pcap');
  expect(system.stderr).toMatch(/ntopng\.conf:21: --hw-timestamp-mode: the mode "vss" is unknown/);
  expect(system.stderr).toMatch(/ntopng\.conf:22: --community is an option of a later ntopng/);
});

it.runIf(process.platform === 'linux')('-s keeps the account', () => {
  expect([...new Set(childrenOf(system.child.pid).map(({ uid }) => uid))]).toEqual([process.getuid()]);
});

it('-G holds the process id until the end', async () => {
  expect(readFileSync(join(dir, 'run.pid'), 'utf8')).toBe(`${system.child.pid}\n`);
  expect([await system.stop(), existsSync(join(dir, 'run.pid'))]).toEqual([0, false]);
});

it('--hw-timestamp-mode ixia takes the time from the trailer', async () => {
  const frame = bytes(udpFrame(40000, 53), '0008', u32(START + 1000), u32(0), '0b af12 0000 00000000');
  const input = pcapFile([[START, frame]]);
  const { stdout } = await runWiretop(['read', '-', '--json', '--hw-timestamp-mode', 'ixia'], { input });
  expect(JSON.parse(stdout.split('\n')[0]).first).toBe(START + 1000);
});
