import { setTimeout as delay } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import type { Options } from '../options/options.js';
import { describeRedisAddress, type RedisAddress } from '../redis/address.js';
import { connectRedis, whenReady } from '../redis/connection.js';
import { UserError } from '../runtime/errors.js';
import { createLogger } from '../runtime/logger.js';
import { lockDataDir } from './data-lock.js';
import { prepareDataDir } from './data-owner.js';
import { askRedis, PrivateRedis } from './private-redis.js';
import { privateRedisAddress } from './run-paths.js';

const PATIENCE_MS = 5000;

/**
 * Runs a command's `task` on the Redis that the options lead to: the one named by `-r`, that of a running
 * one-host system, or else the data directory's own, started for as long as the task takes.
 */
async function withRedis<Result>(options: Options, task: (address: RedisAddress) => Promise<Result>): Promise<Result> {
  const address = privateRedisAddress(options.dataDir);
  if (options.redis || (await askRedis(address.path, 'PING'))) return task(options.redis ?? address);

  const { account } = prepareDataDir(options);
  const unlock = await lockDataDir(options.dataDir);
  const redis = new PrivateRedis(options.dataDir, account, createLogger('wiretop', options));
  try {
    await redis.start();
    return await task(address);
  } finally {
    await redis.stop();
    unlock();
  }
}

/** Like `withRedis`, with a connection that is ready. Unlike a service, a command gives up on a Redis that is away. */
export function withRedisConnection<Result>(
  options: Options,
  task: (redis: Redis) => Promise<Result>,
): Promise<Result> {
  return withRedis(options, async (address) => {
    const redis = connectRedis(address, createLogger('wiretop', options).child({}, { level: 'error' }));
    try {
      await Promise.race([whenReady(redis), delay(PATIENCE_MS)]);
      if (redis.status !== 'ready') {
        throw new UserError(`Redis at ${describeRedisAddress(address)} is not answering. Check the value of -r.`);
      }
      return await task(redis);
    } finally {
      redis.disconnect();
    }
  });
}
