import type { Redis } from 'ioredis';
import { CAPPED_WRITES } from './capped-cache.js';
import { KEY_PREFIX } from './connection.js';

const SAVED_SECONDS = 3600;

export interface HostAddress {
  ip: string;
  vlan: number;
}

// ntopng's key names no interface. The first to save a host takes it, and others use keys of their own.
const WRITE = `${CAPPED_WRITES}
local ours, aside, anyones = ARGV[3], ARGV[4], '{"interface":'
for at = 5, #ARGV, 2 do
  local key = ARGV[at]
  local start = redis.call('GETRANGE', key, 0, #ours - 1)
  if start ~= ours and start:sub(1, #anyones) == anyones then
    put(aside .. key, ARGV[at + 1])
  else
    put(key, ARGV[at + 1])
    if redis.call('DEL', aside .. key) == 1 then redis.call('ZREM', index, aside .. key) end
  end
end
return trim()`;

const keyOf = ({ ip, vlan }: HostAddress): string => `${ip}.${vlan}.json`;

/** One interface's hosts as JSON, for an hour. */
export class SavedHosts {
  /** How our JSON starts. What ntopng saved names no interface, and suits any. */
  private readonly start: string;
  private readonly aside: string;

  constructor(
    private readonly redis: Redis,
    private readonly interfaceId: number,
    readonly maxHosts: number,
  ) {
    this.start = `{"interface":${interfaceId},`;
    this.aside = `${KEY_PREFIX}saved-host:${interfaceId}:`;
  }

  async read(hosts: readonly HostAddress[]): Promise<(string | null)[]> {
    const found = await this.redis.mget(hosts.map(keyOf).flatMap((key) => [this.aside + key, key]));
    const isOurs = (json: string | null): boolean => json?.startsWith(this.start) || !json?.startsWith('{"interface":');
    return hosts.map((_, at) => found[2 * at] ?? (isOurs(found[2 * at + 1]) ? found[2 * at + 1] : null));
  }

  /** Returns how many older hosts had to give way. */
  async write(hosts: readonly [HostAddress, json: object][]): Promise<number> {
    const { interfaceId, maxHosts, start, aside } = this;
    const pairs = hosts.flatMap(([host, json]) => [keyOf(host), JSON.stringify({ interface: interfaceId, ...json })]);
    const index = `${KEY_PREFIX}saved-hosts:${interfaceId}`;
    return (await this.redis.eval(WRITE, 1, index, SAVED_SECONDS, maxHosts, start, aside, ...pairs)) as number;
  }
}
