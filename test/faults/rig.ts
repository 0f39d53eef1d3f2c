import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Redis } from 'ioredis';
import { expect } from 'vitest';
import { installPath } from '../../libs/runtime/install.js';
import { scratchDir } from '../support/cli.js';
import { addVethPair, CAN_CAPTURE, enterNetworkNamespace } from '../support/netns.js';
import { childrenOf } from '../support/processes.js';
import { startSystem } from '../support/system.js';
import { until } from '../support/wait.js';
import { openKnownLoad } from './known-load.js';

export const CAN_MOUNT = spawnSync('unshare', ['--mount', 'mount', '-t', 'tmpfs', 'none', scratchDir()]).status === 0;

/** Mounts a small disk on the data directory, and another under Redis' files, where only the system sees them. */
const MOUNT_DISKS = `
  mount -t tmpfs -o size=64m,mode=750 none "$0" && mkdir "$0/redis" &&
  mount -t tmpfs -o size=128m,mode=700 none "$0/redis" && exec "$@"`;

/** A `redis-server` for the PATH that adds the words in `argumentsFile` to the real one's. */
function wrapRedis(dir, argumentsFile) {
  const real = execFileSync('sh', ['-c', 'command -v redis-server'], { encoding: 'utf8' }).trim();
  const script = `#!/bin/sh\nexec '${real}' "$@" $(cat '${argumentsFile}')\n`;
  writeFileSync(join(dir, 'redis-server'), script, { mode: 0o755 });
}

function replaceFile(path, text) {
  writeFileSync(`${path}.new`, text);
  renameSync(`${path}.new`, path);
}

/** One whole system under a known load, with the handles that faults need. Where it can, it also captures on a cable. */
export async function startRig() {
  const dir = scratchDir();
  const [dataDir, clockFile, redisArguments] = ['data', 'clock', 'redis-arguments'].map((name) => join(dir, name));
  mkdirSync(dataDir);
  writeFileSync(clockFile, '0');
  writeFileSync(redisArguments, '');
  wrapRedis(dir, redisArguments);
  if (CAN_CAPTURE) enterNetworkNamespace();
  const cable = CAN_CAPTURE ? addVethPair() : null;
  const endpoint = `ipc://${join(dir, 'load.sock')}`;
  const load = await openKnownLoad(endpoint);
  const system = await startSystem(
    ['-F', '--script-timeout', '60', '-i', `load@${endpoint}`, ...(cable ? ['-i', cable.tap] : [])],
    {
      dataDir,
      prefix: CAN_MOUNT ? ['unshare', '--mount', 'sh', '-c', MOUNT_DISKS, dataDir] : [],
      env: {
        PATH: dir + delimiter + process.env.PATH,
        NODE_OPTIONS: `--require "${installPath('test/faults/stepped-clock.cjs')}"`,
        CLOCK_STEP_FILE: clockFile,
      },
    },
  );
  const files = `/proc/${system.child.pid}/root${dataDir}`;
  const redis = new Redis({
    path: join(files, 'redis/redis.sock'),
    enableReadyCheck: false,
    retryStrategy: () => 50,
    maxRetriesPerRequest: null,
  }).on('error', () => {});
  const { id } = await system.interfaceWhere(({ name }) => name === 'load');
  const from = Math.floor(Date.now() / 1000) - 600;

  const rig = {
    system,
    load,
    cable,
    redis,
    id,
    /** The data directory as the system sees it. */
    files,
    stepClock: (seconds) => replaceFile(clockFile, String(1000 * seconds)),
    startRedisWith: (words) => replaceFile(redisArguments, words),

    /** By `probe`, `collector`, `historian`, `api` and `redis`. */
    pids() {
      const named = childrenOf(system.child.pid).map(({ title, pid }) => [
        /^(?:wiretop |\S*\/)?([a-z]+)/.exec(title)?.[1],
        pid,
      ]);
      return Object.fromEntries(named);
    },

    /** The status and body of a GET, as one text. */
    async answer(path, init) {
      const response = await system.fetch(path, { redirect: 'manual', ...init });
      return `${response.status} ${await response.text()}`;
    },

    problems: async () => (await system.json('/api/v1/system')).problems.join('\n'),

    /** What history and the time series hold of an interface. */
    async stored(interfaceId = id) {
      const range = `interface=${interfaceId}&from=${from}&to=${from + 86_400}`;
      const history = await system.json(`/api/v1/history/flows?${range}&limit=1`);
      const { total } = await system.json(`/api/v1/series?${range}&step=300`);
      return { flows: history.total, bytes: history.bytes, seriesBytes: total.bytes, seriesPackets: total.packets };
    },

    /** Waits until `batches` more have been sent. */
    async carryOn(batches = 3) {
      for (let count = 0; count < batches; count++) {
        const { flows } = load.sent;
        await until('more load', () => load.sent.flows > flows);
      }
    },

    /** Stops the load until the stores hold all that was sent, apart from what was `lost`. */
    async expectExact(beforeResuming = () => {}) {
      load.pause();
      const { flows, bytes, packets } = load.sent;
      const expected = { flows, bytes, seriesBytes: bytes, seriesPackets: packets };
      for (const [name, amount] of Object.entries(rig.lost)) expected[name] -= amount;
      try {
        await expect.poll(() => rig.stored(), { interval: 300 }).toEqual(expected);
        await beforeResuming();
      } finally {
        load.resume();
      }
    },
    /** What faults have destroyed on purpose, by the names that `stored` uses. */
    lost: { flows: 0, bytes: 0, seriesBytes: 0, seriesPackets: 0 },

    async stop() {
      load.close();
      redis.disconnect();
      return system.stop();
    },
  };
  return rig;
}
