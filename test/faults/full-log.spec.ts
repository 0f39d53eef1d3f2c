import { existsSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { freePort, scratchDir, startWiretop } from '../support/cli.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/wait.js';

it.skipIf(!existsSync('/dev/full'))('a service outlives a log that cannot be written', async () => {
  const [dir, port] = [scratchDir(), await freePort()];
  const args = ['-s', '-d', scratchDir(), '-r', join(dir, 'redis.sock'), '--status-port', `127.0.0.1:${port}`];
  // It logs that Redis is away, and with -v much else.
  const run = startWiretop(['historian', '-v', ...args], { stdio: ['ignore', 'ignore', openSync('/dev/full', 'w')] });
  onTestFinished(() => run.stop('SIGKILL'));
  const answers = async (path) => run.child.exitCode !== null || (await fetch(`http://127.0.0.1:${port}${path}`)).ok;
  await until('the historian to run', () => answers('/healthz'));
  const redis = await startRedis({ dir });
  onTestFinished(() => redis.stop());
  await until('the historian to be ready', () => answers('/readyz'));
  expect(await run.stop()).toBe(0);
});
