import type { Redis } from 'ioredis';
import { KEY_PREFIX } from '../redis/connection.js';
import type { Acknowledgement, Alert } from './schemas.js';

export const ALERT_PREFIX = `${KEY_PREFIX}alerts:`;

/** Kept apart, so that a stream of trivia cannot push out what matters. Together they are ntopng's 8,192. */
export const MAX_CLOSED = { info: 2048, other: 6144 };
const MAX_OUTBOX = 4096;
/** Redis serves nobody else during a script. */
const ALERTS_PER_CALL = 200;

const KEYS = {
  /** Id to `SEQUENCE JSON`. */
  items: `${ALERT_PREFIX}items`,
  acknowledgements: `${ALERT_PREFIX}acknowledgements`,
  /** Ids by the revision of their last change. */
  changes: `${ALERT_PREFIX}changes`,
  open: `${ALERT_PREFIX}open`,
  closedInfo: `${ALERT_PREFIX}closed-info`,
  closedOther: `${ALERT_PREFIX}closed-other`,
  /** `EVENT JSON`, oldest first, until delivery has queued them. */
  outbox: `${ALERT_PREFIX}outbox`,
  /** `revision`, `generation` and the losses. */
  meta: `${ALERT_PREFIX}meta`,
};

const PRELUDE = `
local ${Object.keys(KEYS).join(', ')} = unpack(KEYS)
local function touch(id)
  redis.call('HSETNX', meta, 'generation', table.concat(redis.call('TIME'), '.'))
  local revision = redis.call('HINCRBY', meta, 'revision', 1)
  redis.call('ZADD', changes, revision, id)
  return revision
end
local function remove(id)
  for _, set in ipairs({ changes, closedInfo, closedOther }) do redis.call('ZREM', set, id) end
  redis.call('SREM', open, id)
  redis.call('HDEL', acknowledgements, id)
  return redis.call('HDEL', items, id)
end
`;

// ARGV, for each alert: id, level, state, 'new' or 'stored', JSON.
const SAVE = `
local function announce(event, json)
  if redis.call('LLEN', outbox) < ${MAX_OUTBOX} then redis.call('RPUSH', outbox, event .. ' ' .. json)
  else redis.call('HINCRBY', meta, 'undelivered', 1) end
end
local function file(id, level, revision)
  local set, limit = closedOther, ${MAX_CLOSED.other}
  if level == 'info' then set, limit = closedInfo, ${MAX_CLOSED.info} end
  redis.call('SREM', open, id)
  redis.call('ZADD', set, revision, id)
  if redis.call('ZCARD', set) <= limit then return end
  remove(redis.call('ZRANGE', set, 0, 0)[1])
  redis.call('HINCRBY', meta, 'evicted', 1)
end
for at = 1, #ARGV, 5 do
  local id, level, state, age, json = unpack(ARGV, at, at + 4)
  local stored = redis.call('HGET', items, id)
  local wasOpen = redis.call('SISMEMBER', open, id) == 1
  local wasDeleted = not stored and age ~= 'new'
  local wouldReopen = stored and not wasOpen and state == 'open'
  if not wasDeleted and not wouldReopen then
    local revision = touch(id)
    redis.call('HSET', items, id, (stored and stored:match('^%d+') or revision) .. ' ' .. json)
    if state == 'open' then redis.call('SADD', open, id) else file(id, level, revision) end
    if not stored then announce('opened', json) elseif wasOpen and state ~= 'open' then announce('closed', json) end
  end
end`;

// ARGV: the acknowledgement or '', then ids.
const ACKNOWLEDGE = `
for at = 2, #ARGV do
  local id = ARGV[at]
  if redis.call('HEXISTS', items, id) == 1 then
    if ARGV[1] == '' then redis.call('HDEL', acknowledgements, id) else redis.call('HSET', acknowledgements, id, ARGV[1]) end
    touch(id)
  end
end`;

const REMOVE = `for _, id in ipairs(ARGV) do remove(id) end`;

// ARGV: the reader's generation and revision.
const CHANGES = `
local generation, revision = unpack(redis.call('HMGET', meta, 'generation', 'revision'))
local changed = {}
for at, id in ipairs(redis.call('ZRANGEBYSCORE', changes, generation == ARGV[1] and '(' .. ARGV[2] or 0, '+inf')) do
  changed[at] = { redis.call('HGET', items, id), redis.call('HGET', acknowledgements, id) }
end
return { generation or '', revision or '0', redis.call('HLEN', items), changed }`;

export interface AlertWrite {
  alert: Alert;
  /** False if it was saved before. If it is missing then, a user has deleted it, and it stays deleted. */
  isNew: boolean;
}

export interface StoredAlert {
  alert: Alert;
  sequence: number;
  acknowledged: Acknowledgement | null;
}

/** How far a reader has come. `generation` changes if Redis loses its data. */
export interface Position {
  generation: string;
  revision: string;
}

export interface Losses {
  /** Findings that opened no alert, because too many of their kind were open or unsaved. */
  dropped: number;
  /** Closed alerts that gave way to newer ones. */
  evicted: number;
  /** Messages that found a delivery queue full. */
  undelivered: number;
}

export interface AlertEvent {
  event: 'opened' | 'closed';
  alert: Alert;
}

function split(entry: string): [head: string, alert: Alert] {
  const blank = entry.indexOf(' ');
  return [entry.slice(0, blank), JSON.parse(entry.slice(blank)) as Alert];
}

/** The alerts of all interfaces. Saving is safe to repeat, and announces each opening and closing once. */
export class AlertStore {
  constructor(private readonly redis: Redis) {}

  async save(writes: readonly AlertWrite[]): Promise<void> {
    await this.inChunks(writes, (chunk) =>
      this.run(
        SAVE,
        chunk.flatMap(({ alert, isNew }) => [
          alert.id,
          alert.level,
          alert.closed === null ? 'open' : 'closed',
          isNew ? 'new' : 'stored',
          JSON.stringify(alert),
        ]),
      ),
    );
  }

  async all(): Promise<Alert[]> {
    return (await this.redis.hvals(KEYS.items)).map((entry) => split(entry)[1]);
  }

  async openAlerts(): Promise<Alert[]> {
    const ids = await this.redis.smembers(KEYS.open);
    const entries = ids.length > 0 ? await this.redis.hmget(KEYS.items, ...ids) : [];
    return entries.flatMap((entry) => (entry ? [split(entry)[1]] : []));
  }

  /** Null takes it back. */
  async acknowledge(ids: readonly string[], acknowledgement: Acknowledgement | null): Promise<void> {
    const value = acknowledgement ? JSON.stringify(acknowledgement) : '';
    await this.inChunks(ids, (chunk) => this.run(ACKNOWLEDGE, [value, ...chunk]));
  }

  async remove(ids: readonly string[]): Promise<void> {
    await this.inChunks(ids, (chunk) => this.run(REMOVE, chunk));
  }

  /** What was added or changed. Removals show in `size` alone. */
  async changesSince(since: Position): Promise<{ position: Position; size: number; changed: StoredAlert[] }> {
    type Answer = [string, string, number, [entry: string, acknowledgement: string | null][]];
    const [generation, revision, size, rows] = (await this.run(CHANGES, [since.generation, since.revision])) as Answer;
    const changed = rows.map(([entry, acknowledgement]): StoredAlert => {
      const [sequence, alert] = split(entry);
      return { alert, sequence: Number(sequence), acknowledged: JSON.parse(acknowledgement ?? 'null') };
    });
    return { position: { generation, revision }, size, changed };
  }

  ids(): Promise<string[]> {
    return this.redis.hkeys(KEYS.items);
  }

  /** Hands the oldest announcements to `take`, and forgets them once it has succeeded. False if there were none. */
  async drainOutbox(take: (events: AlertEvent[]) => Promise<void>): Promise<boolean> {
    const entries = await this.redis.lrange(KEYS.outbox, 0, ALERTS_PER_CALL - 1);
    if (entries.length === 0) return false;
    await take(entries.map(split).map(([event, alert]) => ({ event, alert }) as AlertEvent));
    // By value, since another replica may be taking the same ones.
    await Promise.all(entries.map((entry) => this.redis.lrem(KEYS.outbox, 1, entry)));
    return true;
  }

  async countLoss(kind: keyof Losses, count: number): Promise<void> {
    if (count > 0) await this.redis.hincrby(KEYS.meta, kind, count);
  }

  async losses(): Promise<Losses> {
    const counts = await this.redis.hmget(KEYS.meta, 'dropped', 'evicted', 'undelivered');
    const [dropped, evicted, undelivered] = counts.map(Number);
    return { dropped, evicted, undelivered };
  }

  private run(script: string, args: readonly string[]): Promise<unknown> {
    const keys = Object.values(KEYS);
    return this.redis.eval(PRELUDE + script, keys.length, ...keys, ...args);
  }

  /** Sends every chunk at once, so that they come before whatever the caller asks of Redis next. */
  private inChunks<Item>(items: readonly Item[], send: (chunk: Item[]) => Promise<unknown>): Promise<unknown> {
    const starts = Array.from({ length: Math.ceil(items.length / ALERTS_PER_CALL) }, (_, at) => at * ALERTS_PER_CALL);
    return Promise.all(starts.map((start) => send(items.slice(start, start + ALERTS_PER_CALL))));
  }
}
