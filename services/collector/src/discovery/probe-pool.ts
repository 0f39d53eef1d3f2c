import type { Redis } from 'ioredis';
import { KEY_PREFIX } from '../../../../libs/redis/connection.js';
import type { Moves, PoolState } from './share-out.js';

/** The keys of a pool that nobody uses any more go after this long. */
const KEEP_SECONDS = 86_400;
/** Beyond the takeover time: long enough for the next collector to hear a probe that DNS no longer names. */
const FORGET_MARGIN_MS = 5000;

// One atomic step on Redis' clock. KEYS: collectors and probes, each to when it was last seen; probes to their readers.
const REPORT = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local me, report = ARGV[1], cjson.decode(ARGV[2])
redis.call('ZADD', KEYS[1], now, me)
redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now - ARGV[3])
for _, probe in ipairs(report.present) do redis.call('ZADD', KEYS[2], now, probe) end
if report.forgetsOthers then redis.call('ZREMRANGEBYSCORE', KEYS[2], 0, now - ARGV[4]) end
for _, probe in ipairs(report.release) do
  if redis.call('HGET', KEYS[3], probe) == me then redis.call('HDEL', KEYS[3], probe) end
end
for _, probe in ipairs(redis.call('HKEYS', KEYS[3])) do
  local isValid = redis.call('ZSCORE', KEYS[2], probe) and redis.call('ZSCORE', KEYS[1], redis.call('HGET', KEYS[3], probe))
  if not isValid then redis.call('HDEL', KEYS[3], probe) end
end
for _, probe in ipairs(report.claim) do redis.call('HSETNX', KEYS[3], probe, me) end
local probes = {}
for index, probe in ipairs(redis.call('ZRANGE', KEYS[2], 0, -1)) do
  probes[index] = { probe, redis.call('HGET', KEYS[3], probe) }
end
for _, key in ipairs(KEYS) do redis.call('EXPIRE', key, ${KEEP_SECONDS}) end
return { redis.call('ZRANGE', KEYS[1], 0, -1), probes }`;

export interface Report extends Moves {
  /** The probes that this collector knows to exist. */
  present: string[];
  /** Whether probes that nobody has reported for a while may leave the pool. */
  forgetsOthers: boolean;
}

/** One collector's place among those that look up the same name. */
export class ProbePool {
  private readonly keys: string[];

  constructor(
    private readonly redis: Redis,
    name: string,
    readonly me: string,
    private readonly takeoverMs: number,
  ) {
    this.keys = ['collectors', 'probes', 'readers'].map((part) => `${KEY_PREFIX}pool:${part}:${name}`);
  }

  /** Says that this collector runs, and makes its moves. A claim fails if another collector was quicker. */
  async report(report: Report): Promise<PoolState> {
    const values = [this.me, JSON.stringify(report), this.takeoverMs, this.takeoverMs + FORGET_MARGIN_MS];
    const reply = await this.redis.eval(REPORT, this.keys.length, ...this.keys, ...values);
    const [collectors, probes] = reply as [string[], [string, string | null][]];
    return { collectors, holders: new Map(probes) };
  }

  /** Lets the others take over at once. */
  async leave(): Promise<void> {
    await this.redis.zrem(this.keys[0], this.me);
  }
}
