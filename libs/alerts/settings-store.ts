import type { Redis } from 'ioredis';
import { QueryError } from '../contracts/query-error.js';
import { ALERT_PREFIX } from './alert-store.js';
import { defaultCheckLimits, type CheckLimits } from './kinds.js';
import { NtopngRules } from './ntopng-rules.js';
import type { Mute, Recipient, Rule } from './schemas.js';

export const MAX_RULES = 256;
export const MAX_MUTES = 256;
export const MAX_RECIPIENTS = 16;

const REVISION = `${ALERT_PREFIX}settings-revision`;
const LIMITS = `${ALERT_PREFIX}check-limits`;

// ARGV: id, JSON, the most entries.
const PUT = `
if redis.call('HEXISTS', KEYS[1], ARGV[1]) == 0 and redis.call('HLEN', KEYS[1]) >= tonumber(ARGV[3]) then return 0 end
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
return redis.call('INCR', KEYS[2])`;

/** A bounded hash of JSON objects. */
class SettingList<Item extends { id: string }> {
  private readonly key: string;

  constructor(
    private readonly redis: Redis,
    private readonly plural: string,
    private readonly limit: number,
  ) {
    this.key = ALERT_PREFIX + plural;
  }

  /** In order of id. */
  async all(): Promise<Item[]> {
    const items = (await this.redis.hvals(this.key)).map((json) => JSON.parse(json) as Item);
    return items.sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  async get(id: string): Promise<Item | null> {
    return JSON.parse((await this.redis.hget(this.key, id)) ?? 'null') as Item | null;
  }

  async put(item: Item): Promise<void> {
    if (await this.redis.eval(PUT, 2, this.key, REVISION, item.id, JSON.stringify(item), this.limit)) return;
    throw new QueryError('too-large', `there are ${this.limit} ${this.plural} already; remove one first`);
  }

  /** False if there was none. */
  async remove(id: string): Promise<boolean> {
    const [removed] = await Promise.all([this.redis.hdel(this.key, id), this.redis.incr(REVISION)]);
    return removed > 0;
  }
}

/** What administrators set: threshold rules, mutes, recipients and the limits of the built-in checks. */
export class AlertSettings {
  readonly rules: SettingList<Rule>;
  readonly ntopngRules: NtopngRules;
  readonly mutes: SettingList<Mute>;
  readonly recipients: SettingList<Recipient>;

  constructor(private readonly redis: Redis) {
    this.rules = new SettingList(redis, 'rules', MAX_RULES);
    this.ntopngRules = new NtopngRules(redis);
    this.mutes = new SettingList(redis, 'mutes', MAX_MUTES);
    this.recipients = new SettingList(redis, 'recipients', MAX_RECIPIENTS);
  }

  /** Changes with every setting but ntopng's rules, so that a reader can poll cheaply. */
  revision(): Promise<string | null> {
    return this.redis.get(REVISION);
  }

  /** Those that have run out are forgotten. */
  async activeMutes(): Promise<Mute[]> {
    const now = Date.now() / 1000;
    const active: Mute[] = [];
    for (const mute of await this.mutes.all()) {
      if (mute.until === null || mute.until > now) active.push(mute);
      else await this.mutes.remove(mute.id);
    }
    return active;
  }

  async limits(): Promise<CheckLimits> {
    const stored = Object.entries(await this.redis.hgetall(LIMITS)).map(([name, value]) => [name, Number(value)]);
    return { ...defaultCheckLimits(), ...Object.fromEntries(stored) };
  }

  async changeLimits(changes: Partial<CheckLimits>): Promise<void> {
    if (Object.keys(changes).length === 0) return;
    await Promise.all([this.redis.hset(LIMITS, changes), this.redis.incr(REVISION)]);
  }
}
