import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { digest } from '../../../../libs/accounts/digest.js';
import { isV6 } from '../../../../libs/net/ip.js';
import { parseNetwork } from '../../../../libs/net/cidr.js';
import { KEY_PREFIX } from '../../../../libs/redis/connection.js';
import { HttpError } from '../http/http-error.js';

/** No rule counts by user alone: a stranger could then lock that user out. */
const RULES = [
  { perUser: true, failures: 10, seconds: 60 },
  { perUser: true, failures: 100, seconds: 3600 },
  { perUser: false, failures: 50, seconds: 60 },
];

// ARGV: 1 to count an attempt or 0 to look only, then each rule's limit and window. Returns the seconds to wait.
const ADMIT = `
local wait = 0
for i, key in ipairs(KEYS) do
  if tonumber(redis.call('GET', key) or 0) >= tonumber(ARGV[2 * i]) then
    wait = math.max(wait, redis.call('TTL', key), 1)
  end
end
if wait > 0 or ARGV[1] == '0' then return wait end
for i, key in ipairs(KEYS) do
  if redis.call('INCR', key) == 1 then redis.call('EXPIRE', key, ARGV[2 * i + 1]) end
end
return 0`;

const REFUND = `for _, key in ipairs(KEYS) do if redis.call('DECR', key) <= 0 then redis.call('DEL', key) end end`;

function keysOf(name: string, address: string): string[] {
  // One IPv6 client commonly holds a whole /64.
  const client = (isV6(address) && parseNetwork(`${address}/64`)?.cidr) || address;
  return RULES.map(({ perUser }, rule) => `${KEY_PREFIX}login-failures:${rule}:${digest(client, perUser ? name : '')}`);
}

/** Limits password guesses. The counts are in Redis, so that replicas share them. */
@Injectable()
export class LoginThrottle {
  constructor(@Inject(Redis) private readonly redis: Redis) {}

  /** Throws if this client must wait. */
  check(name: string, address: string): Promise<void> {
    return this.admit(name, address, 0);
  }

  /** Counts an attempt as failed before it is made, so that guesses sent at once cannot pass the limit. */
  charge(name: string, address: string): Promise<void> {
    return this.admit(name, address, 1);
  }

  async refund(name: string, address: string): Promise<void> {
    await this.redis.eval(REFUND, RULES.length, ...keysOf(name, address));
  }

  private async admit(name: string, address: string, attempts: 0 | 1): Promise<void> {
    const limits = RULES.flatMap(({ failures, seconds }) => [failures, seconds]);
    const wait = (await this.redis.eval(ADMIT, RULES.length, ...keysOf(name, address), attempts, ...limits)) as number;
    if (wait > 0) throw new HttpError('throttled', `too many failed logins; try again in ${wait} s`, wait);
  }
}
