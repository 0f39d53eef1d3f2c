import { execFileSync } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync, statfsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { withRedisConnection } from '../../libs/launcher/redis-connection.js';
import type { Options } from '../../libs/options/options.js';
import { resolveSources } from '../../libs/options/sources.js';
import type { ListenAddress } from '../../libs/options/values.js';
import { describeRedisAddress } from '../../libs/redis/address.js';
import { requireFreePort } from '../../libs/service/listen.js';
import { examine, type Finding } from './finding.js';

const CAP_NET_RAW = 13n;
const OLDEST_REDIS = '6.2';
const GIB = 2 ** 30;

function mayCapture(): boolean {
  if (!existsSync('/proc/self/status')) return process.getuid?.() === 0;
  const effective = /^CapEff:\s*(\w+)/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '0';
  return ((BigInt(`0x${effective}`) >> CAP_NET_RAW) & 1n) === 1n;
}

function capture(options: Options): string {
  const sources = resolveSources(options);
  const live = sources.filter(({ type }) => type === 'live').map(({ name }) => name);
  if (live.length > 0 && !mayCapture()) {
    throw new Error(`this account may not capture on ${live.join(', ')}. Start wiretop with sudo, or try --demo.`);
  }
  return sources.map(({ name }) => name).join(', ');
}

function checkedRedisVersion(version = '0'): string {
  if (version.localeCompare(OLDEST_REDIS, 'en', { numeric: true }) >= 0) return version;
  throw new Error(`Redis ${version} is too old. Use ${OLDEST_REDIS} or later.`);
}

function localRedis(): string {
  let banner: string;
  try {
    banner = execFileSync('redis-server', ['--version'], { encoding: 'utf8' });
  } catch (error) {
    throw new Error('redis-server is not installed. Install it (apt-get install redis-server), or use -r.', {
      cause: error,
    });
  }
  return `redis-server ${checkedRedisVersion(/v=(\S+)/.exec(banner)?.[1])}`;
}

async function examineRedis(options: Options): Promise<Finding> {
  const address = options.redis;
  if (!address) return examine('Redis', localRedis);
  let info = '';
  const finding = await examine('Redis', async () => {
    info = await withRedisConnection(options, (redis) => redis.info());
    return `${checkedRedisVersion(/^redis_version:(\S+)/m.exec(info)?.[1])} at ${describeRedisAddress(address)}`;
  });
  const remedies = [
    /^aof_enabled:0/m.test(info) && 'A restart of it loses users and waiting records: set "appendonly yes".',
    /^maxmemory_policy:(?!noeviction)/m.test(info) && 'It may evict them: set "maxmemory-policy noeviction".',
  ].filter(Boolean);
  if (finding.level !== 'ok' || remedies.length === 0) return finding;
  return { ...finding, level: 'warn', text: [`${finding.text}.`, ...remedies].join(' ') };
}

/** The data directory, or the folder that it would be made in. */
function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

function dataDirectory({ dataDir }: Options): string {
  const existing = nearestExisting(resolve(dataDir));
  if (!statSync(existing).isDirectory()) throw new Error(`${existing} is a file`);
  accessSync(existing, constants.W_OK | constants.X_OK);
  return dataDir;
}

function disk({ dataDir, dumpFlows, historySize }: Options): string {
  const { bavail, bsize } = statfsSync(nearestExisting(resolve(dataDir)));
  const free = `${((bavail * bsize) / GIB).toFixed(1)} GiB free`;
  const wanted = Math.max(GIB, dumpFlows ? historySize : 0);
  if (bavail * bsize >= wanted) return free;
  throw new Error(`${free}, and wiretop may use ${(wanted / GIB).toFixed(1)}. Free space, or lower --history-size.`);
}

async function port(where: ListenAddress, option: string): Promise<string> {
  await requireFreePort(where, option);
  return `${where.port} is free`;
}

export function examineMachine(options: Options): Promise<Finding[]> {
  const ports = [
    { subject: 'HTTP port', where: options.httpPort, option: '-w' },
    { subject: 'HTTPS port', where: options.httpsPort, option: '-W' },
    { subject: 'Status port', where: options.statusPort, option: '--status-port' },
  ];
  return Promise.all([
    examine('Sources', () => capture(options)),
    examineRedis(options),
    examine('Data directory', () => dataDirectory(options), { remedy: 'Choose another with -d.' }),
    examine('Disk', () => disk(options), { level: 'warn' }),
    ...ports.flatMap(({ subject, where, option }) => (where?.port ? examine(subject, () => port(where, option)) : [])),
  ]);
}
