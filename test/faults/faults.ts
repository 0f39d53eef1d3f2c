// Each fault injects itself, checks what users are told meanwhile, and lifts itself. `ends` names the processes it may end.
import { once } from 'node:events';
import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect } from 'vitest';
import { MAX_REQUESTS_PER_CONNECTION } from '../../services/api/src/http/open-responses.js';
import { ADMIN_PASSWORD, basicAuth } from '../support/system.js';
import { until } from '../support/wait.js';
import { CAN_MOUNT } from './rig.js';

const HOUR = 3600;
const STALLED_BROWSERS = 12;

const eventually = (read) => expect.poll(read, { interval: 300 });

export async function restart(rig, name, signal = 'SIGKILL') {
  const old = rig.pids()[name];
  process.kill(old, signal);
  await until(`a new ${name}`, () => (rig.pids()[name] ?? old) !== old);
}

async function expectLoginShut({ system }) {
  const strangers = [{}, { authorization: basicAuth('admin', 'admin') }, { authorization: basicAuth('admin', '') }];
  const answers = strangers.map((headers) => fetch(`${system.url}/api/v1/interfaces`, { headers }));
  for (const { status } of await Promise.all(answers)) expect([401, 429, 503]).toContain(status);
}

async function expectRedisAway(rig) {
  await eventually(() => rig.answer('/readyz')).toMatch(/^503 Redis is not answering/);
  expect(await rig.answer('/healthz')).toBe('200 ok\n');
  const [page] = await Promise.all([rig.answer('/lua/index.lua'), expectLoginShut(rig)]);
  expect(page).toMatch(/^503 .*Redis is not answering/s);
}

/** Takes all the space that is left in `folder`'s disk while `meanwhile` runs. */
async function withFullDisk(folder, meanwhile) {
  const path = join(folder, 'filler');
  const file = openSync(path, 'w');
  const block = Buffer.alloc(2 ** 20);
  const fill = () =>
    expect(() => {
      for (;;) writeSync(file, block);
    }).toThrow('ENOSPC');
  fill();
  // SQLite gives space back when it closes a file.
  const refill = setInterval(fill, 20);
  try {
    await meanwhile();
  } finally {
    clearInterval(refill);
    closeSync(file);
    rmSync(path);
  }
}

const killed = (name) => ({ name: `kill -9 of the ${name}`, ends: [name], inject: (rig) => restart(rig, name) });

const clockStep = (direction, seconds) => ({
  name: `a clock that steps ${direction} an hour, and returns`,
  async inject(rig) {
    const said = new RegExp(`clock is 3[56]\\d\\d s ${seconds > 0 ? 'behind' : 'ahead'}`);
    rig.stepClock(seconds);
    try {
      await eventually(rig.problems).toMatch(said);
      await rig.expectExact();
      expect(await rig.answer('/lua/index.lua')).toMatch(/^200/);
    } finally {
      rig.stepClock(0);
    }
  },
});

async function stalledBrowser({ system }) {
  const socket = connect(system.port, '127.0.0.1').on('error', () => {});
  await once(socket, 'connect');
  const headers = `Host: 127.0.0.1\r\nAuthorization: ${basicAuth('admin', ADMIN_PASSWORD)}`;
  const request = `GET /api/v1/interfaces/0/flows?limit=1000 HTTP/1.1\r\n${headers}\r\n\r\n`;
  socket.write(request.repeat(MAX_REQUESTS_PER_CONNECTION / 4));
  await once(socket, 'readable');
  return socket;
}

export const FAULTS = [
  killed('collector'),
  killed('historian'),
  killed('api'),
  { name: 'a restart of Redis', ends: ['redis'], inject: (rig) => restart(rig, 'redis', 'SIGTERM') },
  { name: 'kill -9 of Redis', ends: ['redis'], inject: (rig) => restart(rig, 'redis') },
  {
    name: 'a stalled Redis',
    async inject(rig) {
      const { redis } = rig.pids();
      process.kill(redis, 'SIGSTOP');
      await expectRedisAway(rig).finally(() => process.kill(redis, 'SIGCONT'));
    },
  },
  {
    name: 'a Redis that is still loading',
    ends: ['redis'],
    async inject(rig) {
      // Redis pauses after each command of its log, and answers clients after every 1,024.
      await rig.redis.pipeline(Array(30_000).fill(['incr', 'filler'])).exec();
      rig.startRedisWith('--key-load-delay 500');
      try {
        await restart(rig, 'redis', 'SIGTERM');
        await eventually(() => rig.redis.info('persistence')).toMatch(/^loading:1/m);
        await expectRedisAway(rig);
        expect(await rig.redis.info('persistence')).toMatch(/^loading:1/m);
      } finally {
        rig.startRedisWith('');
        await rig.redis.config('SET', 'key-load-delay', 0);
      }
    },
  },
  {
    name: 'a flushed Redis',
    async inject(rig) {
      // What waits in Redis goes with it, so this is the one fault that needs an empty queue to cost nothing.
      await rig.expectExact(() => rig.redis.flushall());
      await expectLoginShut(rig);
    },
  },
  {
    name: 'a full disk under history',
    skip: !CAN_MOUNT,
    inject: (rig) =>
      withFullDisk(rig.files, async () => {
        await eventually(() => rig.answer('/lua/index.lua')).toMatch(/^200 .*history is not being stored.*is full/s);
        await eventually(async () => (await rig.system.json('/api/v1/system')).history.entries).toBeGreaterThan(5);
        expect(await rig.answer('/readyz')).toBe('200 ok\n');
        const charts = await Promise.all(Array.from({ length: 50 }, () => rig.answer('/api/v1/series')));
        for (const answer of charts) expect(answer).toMatch(/^(200|503) /);
        expect(await rig.answer('/api/v1/history/flows?interface=0&limit=1')).toMatch(/^200 /);
      }),
  },
  {
    name: 'a full disk under Redis',
    skip: !CAN_MOUNT,
    inject: (rig) =>
      withFullDisk(join(rig.files, 'redis'), async () => {
        await eventually(() => rig.answer('/readyz')).toMatch(/^503 Redis .*No space left/);
        await eventually(() => rig.answer('/lua/index.lua')).toMatch(/Redis .*No space left/);
        await expectLoginShut(rig);
      }),
  },
  clockStep('forward', HOUR),
  clockStep('back', -HOUR),
  {
    name: 'browsers that stop reading',
    async inject(rig) {
      const sockets = await Promise.all(Array.from({ length: STALLED_BROWSERS }, () => stalledBrowser(rig)));
      try {
        expect(await rig.answer('/lua/index.lua')).toMatch(/^200/);
        await rig.expectExact();
      } finally {
        for (const socket of sockets) socket.destroy();
      }
    },
  },
];
