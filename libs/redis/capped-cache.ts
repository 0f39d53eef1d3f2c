import type { Redis } from 'ioredis';
import { KEY_PREFIX } from './connection.js';

/**
 * Lua that defines `put(key, value)` and `trim()`. KEYS[1] is a sorted set of the keys by time of writing; ARGV starts
 * with their lifetime in seconds and the most to keep. `trim` returns how many it removed before their time.
 */
export const CAPPED_WRITES = `
local index, seconds, most = KEYS[1], tonumber(ARGV[1]), tonumber(ARGV[2])
local time = redis.call('TIME')
local now = time[1] + time[2] / 1e6
local function put(key, value)
  redis.call('SET', key, value, 'EX', seconds)
  redis.call('ZADD', index, now, key)
end
local function trim()
  redis.call('ZREMRANGEBYSCORE', index, '-inf', now - seconds)
  local excess = math.max(0, redis.call('ZCARD', index) - most)
  for _ = 1, excess do redis.call('DEL', redis.call('ZPOPMIN', index)[1]) end
  redis.call('EXPIRE', index, seconds)
  return excess
end
`;

const WRITE = `${CAPPED_WRITES}
for at = 3, #ARGV, 2 do put(ARGV[at], ARGV[at + 1]) end
return trim()`;

/** Expiring values under one of ntopng's key prefixes. Expiry alone does not bound them, so the oldest give way. */
export class CappedCache {
  constructor(
    private readonly redis: Redis,
    private readonly prefix: string,
    private readonly seconds: number,
    private readonly maxKeys: number,
  ) {}

  read(names: readonly string[]): Promise<(string | null)[]> {
    return this.redis.mget(names.map((name) => this.prefix + name));
  }

  async write(entries: readonly [name: string, value: string][]): Promise<void> {
    const pairs = entries.flatMap(([name, value]) => [this.prefix + name, value]);
    await this.redis.eval(WRITE, 1, `${KEY_PREFIX}index:${this.prefix}`, this.seconds, this.maxKeys, ...pairs);
  }
}
