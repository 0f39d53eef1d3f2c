import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { freePort, runWiretop, scratchDir } from '../support/cli.js';
import { startRedis } from '../support/redis.js';

const doctor = async (args, options) =>
  runWiretop(['doctor', '-d', scratchDir(), '-w', `127.0.0.1:${await freePort()}`, ...args], options);

it('passes a machine that can run the demo', async () => {
  const { status, stdout } = await doctor(['--demo']);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^ok +Redis +redis-server \d/m)]);
});

it('names every fault with its remedy', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const prefix = process.getuid() === 0 ? ['setpriv', '--bounding-set', '-net_raw', '--inh-caps', '-net_raw'] : [];
  const faults = ['-i', 'lo', '-d', '/dev/null/data', '-r', `${scratchDir()}/none`, '-w', `:${server.address().port}`];
  const { status, stdout } = await doctor(faults, { prefix });
  expect(status).toBe(1);
  expect(stdout.split('\n').filter((line) => line.startsWith('fail'))).toEqual([
    expect.stringMatching(/Sources .*may not capture on lo.* sudo/),
    expect.stringMatching(/Redis .*not answering.* -r/),
    expect.stringMatching(/Data directory .*is a file.* -d/),
    expect.stringMatching(/HTTP port .*in use.* -w/),
  ]);
});

it('warns of a Redis that would forget', async () => {
  const redis = await startRedis({ args: ['--appendonly', 'no'] });
  onTestFinished(() => redis.stop());
  expect((await doctor(['--demo', '-r', redis.path])).stdout).toMatch(/^warn +Redis .*appendonly yes/m);
});
