import type { Redis } from 'ioredis';
import type { LocalNetwork } from '../net/local-networks.js';
import { KEY_PREFIX } from './connection.js';

const STREAM = `${KEY_PREFIX}history`;
const COUNTS = `${KEY_PREFIX}history-counts`;
const checkpointsKey = (scope: CheckpointScope): string => `${KEY_PREFIX}checkpoints:${scope}`;

/** Longer than any probe's backlog lasts. */
const CHECKPOINT_SECONDS = 30 * 86_400;

/** Which interface an entry belongs to. */
export interface EntryHeader {
  interfaceId: number;
  interfaceName: string;
  localNetworks: readonly LocalNetwork[];
  /**
   * `batch`: the body is an encoded batch of slices, with its report. `talkers`: it is a {@link MinuteTalkers}.
   * `timelines`: it is an array of `TimelineData`.
   */
  kind: 'batch' | 'talkers' | 'timelines';
}

/** The hosts that moved the most in one minute of packet time. A minute may come in parts, which add up. */
export interface MinuteTalkers {
  minute: number;
  hosts: { ip: string; vlan: number; name: string | null; local: boolean; sentBytes: number; receivedBytes: number }[];
}

export interface HistoryEntry extends EntryHeader {
  /** Redis' entry id, `milliseconds-count`. Ids only rise. */
  id: string;
  body: Buffer;
}

/** An interface's id, or a name that the interfaces share among which probes move. */
export type CheckpointScope = number | string;

/** How far the collector has come in one probe's numbered batches. */
export interface Checkpoint {
  stream: string;
  sequence: number;
  /** What the collector needs in order to carry on from here. */
  state: string;
  /** Its entry is an older batch that came late, so `sequence` has not moved. */
  fillsGap?: boolean;
}

export interface HistoryBacklog {
  entries: number;
  bytes: number;
  /** Entries refused because the backlog was at its bound. */
  droppedEntries: number;
  /** Seconds for which the oldest entry has waited. */
  age: number;
}

export interface AppendRequest {
  header: EntryHeader;
  /** Null only moves the checkpoint. */
  body: Buffer | null;
  /** Null for an entry that no probe could send again. */
  checkpoint: Checkpoint | null;
  /** The interface's id, if absent. */
  scope?: CheckpointScope;
  maxBytes: number;
  /** At the bound, either refuse and let the caller try again, or count the entry as dropped and move on. */
  whenFull: 'refuse' | 'drop';
}

export type AppendResult = 'stored' | 'repeat' | 'dropped' | 'refused';

// One atomic step, and safe to retry after a lost reply: a sequence that is already stored changes nothing.
const APPEND = `
local stream, sequence, state, header, body, maxBytes, whenFull, fillsGap = unpack(ARGV)
local stored = redis.call('HGET', KEYS[3], stream)
if stored then
  local lead = tonumber(string.match(stored, '^%d+')) - tonumber(sequence)
  if lead > 0 or (lead == 0 and (fillsGap == '0' or stored == sequence .. ' ' .. state)) then return 'repeat' end
end
local result = 'stored'
if #body > 0 then
  local waiting = tonumber(redis.call('HGET', KEYS[2], 'bytes') or 0)
  if waiting > 0 and waiting + #header + #body > tonumber(maxBytes) then
    if whenFull == 'refuse' then return 'refused' end
    redis.call('HINCRBY', KEYS[2], 'dropped', 1)
    result = 'dropped'
  else
    redis.call('XADD', KEYS[1], '*', 'header', header, 'body', body)
    redis.call('HINCRBY', KEYS[2], 'bytes', #header + #body)
  end
end
if stream == '' then return result end
redis.call('HSET', KEYS[3], stream, sequence .. ' ' .. state)
redis.call('EXPIRE', KEYS[3], ${CHECKPOINT_SECONDS})
return result`;

// ARGV: pairs of entry id and size.
const ACKNOWLEDGE = `
local freed = 0
for i = 1, #ARGV, 2 do freed = freed + redis.call('XDEL', KEYS[1], ARGV[i]) * ARGV[i + 1] end
if freed > 0 then redis.call('HINCRBY', KEYS[2], 'bytes', -freed) end`;

function parseCheckpoint(stream: string, text: string): Checkpoint {
  return { stream, sequence: parseInt(text), state: text.slice(text.indexOf(' ') + 1) };
}

type RawEntry = [id: Buffer, fields: Buffer[]];

/** The queue from the collectors to the historian. An entry stays until the historian has committed it. */
export class HistoryStream {
  private readonly sizes = new WeakMap<HistoryEntry, number>();

  constructor(private readonly redis: Redis) {}

  /** Adds an entry and moves the checkpoint, both or neither. */
  async append({ header, body, checkpoint, scope, maxBytes, whenFull }: AppendRequest): Promise<AppendResult> {
    const keys = [STREAM, COUNTS, checkpointsKey(scope ?? header.interfaceId)];
    const { stream, sequence, state, fillsGap } = checkpoint ?? { stream: '', sequence: 0, state: '' };
    const values = [stream, sequence, state, JSON.stringify(header), body ?? '', maxBytes, whenFull, fillsGap ? 1 : 0];
    return (await this.redis.eval(APPEND, keys.length, ...keys, ...values)) as AppendResult;
  }

  async checkpoints(scope: CheckpointScope): Promise<Checkpoint[]> {
    const stored = await this.redis.hgetall(checkpointsKey(scope));
    return Object.entries(stored).map(([stream, text]) => parseCheckpoint(stream, text));
  }

  async checkpoint(scope: CheckpointScope, stream: string): Promise<Checkpoint | null> {
    const text = await this.redis.hget(checkpointsKey(scope), stream);
    return text === null ? null : parseCheckpoint(stream, text);
  }

  async forgetCheckpoint(scope: CheckpointScope, stream: string): Promise<void> {
    await this.redis.hdel(checkpointsKey(scope), stream);
  }

  /**
   * The entries after `afterId` ("0" for the oldest), waiting up to `waitMs` (under 5000) for the first.
   * Waiting blocks the connection, so give a reader one of its own.
   */
  async read(afterId: string, count: number, waitMs: number): Promise<HistoryEntry[]> {
    const reply = await this.redis.xreadBuffer('COUNT', count, 'BLOCK', waitMs, 'STREAMS', STREAM, afterId);
    return ((reply?.[0][1] ?? []) as RawEntry[]).map(([id, [, header, , body]]) => {
      const entry = { ...(JSON.parse(header.toString()) as EntryHeader), id: id.toString(), body };
      this.sizes.set(entry, header.length + body.length);
      return entry;
    });
  }

  /** Removes up to 1000 entries that this object read. Safe to repeat. */
  async acknowledge(entries: readonly HistoryEntry[]): Promise<void> {
    const pairs = entries.flatMap((entry) => [entry.id, this.sizes.get(entry) ?? 0]);
    await this.redis.eval(ACKNOWLEDGE, 2, STREAM, COUNTS, ...pairs);
  }

  /** The id of the newest entry that still waits, if any. */
  async newestId(): Promise<string | null> {
    return this.edgeId('XREVRANGE', '+', '-');
  }

  async backlog(): Promise<HistoryBacklog> {
    const [entries, [bytes, dropped], oldest, [now]] = await Promise.all([
      this.redis.xlen(STREAM),
      this.redis.hmget(COUNTS, 'bytes', 'dropped'),
      this.edgeId('XRANGE', '-', '+'),
      this.redis.time(),
    ]);
    const age = oldest ? Math.max(0, Number(now) - Math.floor(parseInt(oldest) / 1000)) : 0;
    return { entries, bytes: Number(bytes), droppedEntries: Number(dropped), age };
  }

  /** In a script, so that the entry's body stays in Redis. */
  private async edgeId(command: string, from: string, to: string): Promise<string | null> {
    const script = `local e = redis.call(ARGV[1], KEYS[1], ARGV[2], ARGV[3], 'COUNT', 1)[1] return e and e[1]`;
    return (await this.redis.eval(script, 1, STREAM, command, from, to)) as string | null;
  }
}
