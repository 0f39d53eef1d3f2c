import type { Redis } from 'ioredis';
import { MERGED_NAME } from '../contracts/merged-view.js';
import { QueryError } from '../contracts/query-error.js';
import { HISTORIAN } from '../contracts/traffic-queries.js';
import type { InterfaceSummary } from '../contracts/traffic-views.js';
import { mergedSummary } from '../merge/summary.js';
import { KEY_PREFIX } from './connection.js';

/** As in ntopng: name to id. Ids name folders in the data directory, so one is never reused. */
const IDS = 'ntopng.prefs.iface_id';
const NAMES = `${KEY_PREFIX}interface-names`;
const SNAPSHOTS = `${KEY_PREFIX}snapshots`;
const labelKey = (name: string): string => `ntopng.prefs.${name}.name`;
const runningKey = (name: string): string => `ntopng.prefs.${name}_not_idle`;

/** No service has this name: the merged view's queries go to the owners of its parts. */
export const MERGED_OWNER = 'the group of collectors';

/** An owner that has not reported for this long is down. */
const DOWN_AFTER_SECONDS = 10;
/** An owner that stays down for this long is taken to have been removed. */
const FORGET_AFTER_SECONDS = 3600;
/** A collector that was stopped while others run is shown as down for this long: it is probably being replaced. */
const STOPPED_SECONDS = 300;

// ARGV: the name, and the id that it had before Redis lost its data, or -1.
const ASSIGN_ID = `
local id = redis.call('HGET', KEYS[1], ARGV[1])
if not id then
  id = tonumber(ARGV[2])
  local holder = redis.call('HGET', KEYS[2], id)
  if id < 0 or (holder and holder ~= ARGV[1]) then
    id = 0
    while redis.call('HEXISTS', KEYS[2], id) == 1 do id = id + 1 end
  end
  redis.call('HSET', KEYS[1], ARGV[1], id)
end
redis.call('HSET', KEYS[2], id, ARGV[1])
return tonumber(id)`;

// Stamped with Redis' clock, so that services need not agree on the time.
const PUBLISH = `redis.call('HSET', KEYS[1], ARGV[1], redis.call('TIME')[1] .. ' ' .. ARGV[2])`;

// ARGV: the owner, the historian's name, and seconds: after which an owner is down, and by which to age the snapshot.
const WITHDRAW = `
local now = redis.call('TIME')[1]
local own = redis.call('HGET', KEYS[1], ARGV[1])
redis.call('HDEL', KEYS[1], ARGV[1])
if not own or ARGV[1] == ARGV[2] then return end
for _, owner in ipairs(redis.call('HKEYS', KEYS[1])) do
  local age = now - string.match(redis.call('HGET', KEYS[1], owner), '^%d+')
  if owner ~= ARGV[2] and age <= tonumber(ARGV[3]) then
    return redis.call('HSET', KEYS[1], ARGV[1], (now - ARGV[4]) .. string.match(own, ' .*'))
  end
end`;

export interface RegisteredInterface {
  summary: InterfaceSummary;
  /** The service that answers its queries. */
  owner: string;
  /** Its owner has stopped reporting; `summary` is the last that it said. */
  down: boolean;
  /** For the merged view: the interfaces that it joins. */
  parts?: RegisteredInterface[];
}

export interface InterfaceSettings {
  label: string | null;
  paused: boolean;
}

/** Which interfaces exist, who owns each, and what each showed a second ago. */
export class InterfaceRegistry {
  constructor(private readonly redis: Redis) {}

  /** The lasting id for a name. A new name takes `preferred` if that is free, else the lowest free id. */
  async idOf(name: string, preferred = -1): Promise<number> {
    return (await this.redis.eval(ASSIGN_ID, 2, IDS, NAMES, name, preferred)) as number;
  }

  /** Every interface that ever had an id, monitored now or not. */
  async knownNames(): Promise<Map<number, string>> {
    return new Map(Object.entries(await this.redis.hgetall(NAMES)).map(([id, name]) => [Number(id), name]));
  }

  /** An owner calls this each second. */
  async publish(owner: string, interfaces: InterfaceSummary[]): Promise<void> {
    await this.redis.eval(PUBLISH, 1, SNAPSHOTS, owner, JSON.stringify(interfaces));
  }

  /** An owner calls this when it stops. Beside other collectors it stays listed a while, so that its absence shows. */
  async withdraw(owner: string): Promise<void> {
    const ageing = FORGET_AFTER_SECONDS - STOPPED_SECONDS;
    await this.redis.eval(WITHDRAW, 1, SNAPSHOTS, owner, HISTORIAN, DOWN_AFTER_SECONDS, ageing);
  }

  /**
   * The collectors' interfaces in order of id; then the merged view, if there are several collectors; then Historical.
   * `unanswering` are owners that the caller knows to be down, although they reported a moment ago.
   */
  async list(unanswering: (owner: string) => boolean = () => false): Promise<RegisteredInterface[]> {
    const all = await this.published();
    const monitored = all.filter(({ owner }) => owner !== HISTORIAN);
    if (new Set(monitored.map(({ owner }) => owner)).size < 2) return all;
    const parts = monitored.map((part) => ({ ...part, down: part.down || unanswering(part.owner) }));
    const summary = mergedSummary(parts, (await this.settings(MERGED_NAME)).label);
    const merged = { summary, owner: MERGED_OWNER, down: parts.every(({ down }) => down), parts };
    return [...monitored, merged, ...all.filter(({ owner }) => owner === HISTORIAN)];
  }

  private async published(): Promise<RegisteredInterface[]> {
    const [[now], snapshots] = await Promise.all([this.redis.time(), this.redis.hgetall(SNAPSHOTS)]);
    const owners = Object.entries(snapshots)
      .map(([owner, text]) => ({ owner, age: Number(now) - parseInt(text), json: text.slice(text.indexOf(' ')) }))
      .sort((a, b) => b.age - a.age);
    const byId = new Map<number, RegisteredInterface>();
    for (const { owner, age, json } of owners) {
      if (age > FORGET_AFTER_SECONDS) {
        await this.redis.hdel(SNAPSHOTS, owner);
        continue;
      }
      const down = age > DOWN_AFTER_SECONDS;
      for (const summary of JSON.parse(json) as InterfaceSummary[]) byId.set(summary.id, { summary, owner, down });
    }
    const rank = ({ summary }: RegisteredInterface): number => Number(summary.type === 'historical');
    return [...byId.values()].sort((a, b) => rank(a) - rank(b) || a.summary.id - b.summary.id);
  }

  async settings(name: string): Promise<InterfaceSettings> {
    const [label, running] = await this.redis.mget(labelKey(name), runningKey(name));
    return { label: label || null, paused: running === '0' };
  }

  /** The owner applies a change within a second. */
  async changeSettings(name: string, { label, paused }: Partial<InterfaceSettings>): Promise<void> {
    if (name === MERGED_NAME && paused !== undefined) {
      throw new QueryError('conflict', 'the merged view cannot be paused; choose one interface');
    }
    if (label !== undefined) await (label ? this.redis.set(labelKey(name), label) : this.redis.del(labelKey(name)));
    if (paused !== undefined) await this.redis.set(runningKey(name), paused ? '0' : '1');
  }
}

/** Finds an interface by id, name or label, as `ifname` and the REST routes accept them. */
export function findInterface(all: RegisteredInterface[], wanted: string | number): RegisteredInterface | undefined {
  const text = String(wanted);
  return (
    all.find(({ summary }) => String(summary.id) === text) ??
    all.find(({ summary }) => summary.name === text) ??
    all.find(({ summary }) => summary.label === text || summary.sources.map((s) => s.endpoint).join(',') === text)
  );
}
