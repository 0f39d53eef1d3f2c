import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { scratchDir } from './cli.js';
import { until } from './wait.js';

/** A real Redis on a Unix socket. `path` suits `-r`. Passing an earlier one's `dir` restarts it with its data. */
export async function startRedis({ dir = scratchDir(), args = [] } = {}) {
  const path = join(dir, 'redis.sock');
  const settings = ['--port', '0', '--unixsocket', path, '--unixsocketperm', '777', '--dir', dir, '--save', ''];
  const server = spawn('redis-server', [...settings, '--appendonly', 'yes', ...args], { stdio: 'ignore' });
  const exited = once(server, 'exit');
  const client = new Redis({ path, retryStrategy: () => 20, maxRetriesPerRequest: null }).on('error', () => {});
  await until('Redis to answer', () => client.status === 'ready');
  return {
    dir,
    path,
    address: { path, db: 0 },
    client,
    server,
    async stop(signal = 'SIGTERM') {
      client.disconnect();
      server.kill(signal);
      await exited;
    },
  };
}
