import { setTimeout as delay } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import type { Options } from '../options/options.js';
import { describeRedisAddress } from '../redis/address.js';
import { connectRedis, whenReady } from '../redis/connection.js';
import { UserError } from '../runtime/errors.js';
import { createLogger } from '../runtime/logger.js';
import { withRedis } from './with-redis.js';

const PATIENCE_MS = 5000;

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
