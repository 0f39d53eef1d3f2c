import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import type { RedisAddress } from '../redis/address.js';

/** A socket's path is at most 103 bytes on some systems; this leaves room for its name. */
const MAX_SOCKET_DIR_BYTES = 80;

export function redisDir(dataDir: string): string {
  return join(resolve(dataDir), 'redis');
}

/** Holds the one-host system's sockets. Only its account may enter it. */
export function socketDir(dataDir: string): string {
  const dir = redisDir(dataDir);
  if (Buffer.byteLength(dir) <= MAX_SOCKET_DIR_BYTES) return dir;
  return `/tmp/wiretop-${createHash('sha256').update(dir).digest('hex').slice(0, 16)}`;
}

export function privateRedisAddress(dataDir: string): RedisAddress & { path: string } {
  return { path: join(socketDir(dataDir), 'redis.sock'), db: 0 };
}
