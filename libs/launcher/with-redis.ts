import type { Options } from '../options/options.js';
import type { RedisAddress } from '../redis/address.js';
import { createLogger } from '../runtime/logger.js';
import { lockDataDir } from './data-lock.js';
import { prepareDataDir } from './data-owner.js';
import { askRedis, PrivateRedis } from './private-redis.js';
import { privateRedisAddress } from './run-paths.js';

/**
 * Runs a command's `task` on the Redis that the options lead to: the one named by `-r`, that of a running
 * one-host system, or else the data directory's own, started for as long as the task takes.
 */
export async function withRedis<Result>(
  options: Options,
  task: (address: RedisAddress) => Promise<Result>,
): Promise<Result> {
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
