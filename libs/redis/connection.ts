import { setTimeout as delay } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { UserError } from '../runtime/errors.js';
import type { Logger } from '../runtime/logger.js';
import { MutedLog } from '../runtime/muted-log.js';
import { describeRedisAddress, type RedisAddress } from './address.js';

/** Starts every key of ours, and holds the version of their layout. Keys that ntopng defines keep their names. */
export const KEY_PREFIX = 'wiretop:1:';

export const RECONNECT_MS = 250;
const COMMAND_LIMIT_MS = 5000;

/**
 * A connection that reconnects for ever and queues nothing: while Redis is away or stalled, commands fail,
 * and each caller decides whether to retry.
 */
export function connectRedis(address: RedisAddress, log: Logger): Redis {
  const muted = new MutedLog(log);
  const redis = new Redis({
    ...address,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    commandTimeout: COMMAND_LIMIT_MS,
    // Dropping a stalled connection also drops the commands that wait on it.
    socketTimeout: 2 * COMMAND_LIMIT_MS,
    retryStrategy: () => RECONNECT_MS,
    maxLoadingRetryTime: RECONNECT_MS,
  });
  return redis.on('error', (error) => {
    muted.warn('redis', `waiting for Redis at ${describeRedisAddress(address)}: ${error.message}`);
  });
}

/** Waits until Redis is up and has loaded its data. Fails only if it refuses the password. */
export async function whenReady(redis: Redis): Promise<void> {
  let refusal: Error | undefined;
  const watch = (error: Error): void => {
    if (/^(NOAUTH|WRONGPASS|ERR DB index)/.test(error.message)) refusal = error;
  };
  redis.on('error', watch);
  while (redis.status !== 'ready' && !refusal) await delay(20);
  redis.off('error', watch);
  if (refusal) throw new UserError(`Redis refused the connection (${refusal.message}). Check the value of -r.`);
}
