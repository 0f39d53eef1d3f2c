import { LRUCache } from 'lru-cache';
import { QueryError } from '../contracts/query-error.js';
import type { RpcReply } from './messages.js';

/** In characters. Redis drops a subscriber for which 32 MiB wait, and with it every answer that is under way. */
const PART_LENGTH = 2 << 20;
const MAX_HELD_LENGTH = 128 << 20;
/** Since the last part was asked for. */
const HOLD_MS = 60_000;

/** Answers that are too long for one message, until the asker has fetched their parts. */
export class LongAnswers {
  private readonly held = new LRUCache<string, string>({
    maxSize: MAX_HELD_LENGTH,
    sizeCalculation: (json) => json.length,
    ttl: HOLD_MS,
    ttlAutopurge: true,
    updateAgeOnGet: true,
  });

  replyTo(id: string, result: unknown): RpcReply {
    const json = JSON.stringify(result);
    if (json.length <= PART_LENGTH) return { result };
    if (json.length > MAX_HELD_LENGTH) throw new QueryError('too-large', 'the answer is over 128 MiB; ask for less');
    this.held.set(id, json);
    return { parts: Math.ceil(json.length / PART_LENGTH) };
  }

  part(id: string, index: number): string {
    const json = this.held.get(id);
    if (json === undefined) throw new QueryError('unavailable', 'too many long answers at once; try again');
    const end = (index + 1) * PART_LENGTH;
    if (end >= json.length) this.forget(id);
    return json.slice(end - PART_LENGTH, end);
  }

  forget(id: string): void {
    this.held.delete(id);
  }
}
