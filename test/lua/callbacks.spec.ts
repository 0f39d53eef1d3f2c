import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { installPath } from '../../libs/runtime/install.js';
import { PERIODS, tickOf } from '../../services/api/src/lua/callbacks/schedule.js';
import { startApiService } from '../support/api.js';
import { scratchDir } from '../support/cli.js';
import { writeTree } from '../support/lua.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/wait.js';

const dir = scratchDir();
let redis, replicas;

beforeAll(async () => {
  redis = await startRedis();
  replicas = await Promise.all([1, 2].map(() => startApiService(redis, ['-3', dir])));
});
afterAll(async () => {
  await Promise.all(replicas.map((replica) => replica.stop()));
  await redis.stop();
});

it('ticks on the second, the minute, the hour and at local midnight', () => {
  const ticks = PERIODS.map((period) => new Date(tickOf(period, new Date(2024, 2, 31, 14, 35, 20, 900)) * 1000));
  expect(ticks.map((tick) => tick.toTimeString().slice(0, 8))).toEqual([
    '14:35:20',
    '14:35:00',
    '14:00:00',
    '00:00:00',
  ]);
});

it('runs a script once per tick over two replicas, and carries on when one stops', async () => {
  expect(await redis.client.keys('*callbacks*')).toEqual([]);
  const began = Math.floor(Date.now() / 1000);
  writeTree(dir, {
    'second.lua': `assert(_GET == nil and _SESSION == nil and ntop.getUserGroup() == "administrator")
      ntop.setCache("runs", (tonumber(ntop.getCache("runs")) or 0) + 1) print("tick")`,
  });
  const runs = async () => Number(await redis.client.get('runs'));
  await until('four runs', async () => (await runs()) >= 4);
  expect(await runs()).toBeLessThanOrEqual(Math.floor(Date.now() / 1000) - began + 1);
  expect(replicas.map((replica) => replica.stderr).join()).toContain('second.lua: tick');

  expect(await replicas[0].stop()).toBe(0);
  const before = await runs();
  await until('more runs', async () => (await runs()) >= before + 2);
});

it('runs the minute, hourly and daily scripts when the clock passes their boundaries', async () => {
  const scripts = scratchDir();
  const count = (name) => [`${name}.lua`, `ntop.setHashCache("ran", "${name}", "1")`];
  writeTree(scripts, Object.fromEntries(['minute', 'hourly', 'daily'].map(count)));
  const stepFile = join(scratchDir(), 'step');
  const setClock = (time) => {
    writeFileSync(`${stepFile}.new`, String(Date.parse(time) - Date.now()));
    renameSync(`${stepFile}.new`, stepFile);
  };
  setClock('2040-05-01T22:10:00+05:30');
  const own = await startRedis();
  const NODE_OPTIONS = `--require ${JSON.stringify(installPath('test/faults/stepped-clock.cjs'))}`;
  const env = { NODE_OPTIONS, CLOCK_STEP_FILE: stepFile, TZ: 'Asia/Kolkata' };
  const api = await startApiService(own, ['-3', scripts], { env });
  onTestFinished(() => api.stop().finally(() => own.stop()));

  // A further minute may pass on a slow machine, but no further hour.
  const expectRuns = async (time, names) => {
    await own.client.del('ran');
    setClock(time);
    await until(`the runs at ${time}`, async () => (await own.client.hlen('ran')) >= names.length);
    expect((await own.client.hkeys('ran')).sort()).toEqual(names);
  };
  await expectRuns('2040-05-01T22:30:00+05:30', ['minute']);
  await expectRuns('2040-05-01T23:00:00+05:30', ['hourly', 'minute']);
  await expectRuns('2040-05-02T00:00:00+05:30', ['daily', 'hourly', 'minute']);
});
