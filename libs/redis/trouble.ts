import type { Redis } from 'ioredis';
import { messageOf } from '../runtime/errors.js';

export const REDIS_AWAY = 'Redis is not answering';

/** Replies that come from the state of Redis, whatever the command: a failing disk, `maxmemory`, or a replica. */
const REFUSAL = /\b(?:MISCONF|OOM|READONLY) (.*?)(?: script: .*)?$/s;

/** What is wrong with Redis as a whole, if that is why a command failed with `error`. */
export function redisTrouble(redis: Pick<Redis, 'status'>, error: unknown): string | null {
  const message = messageOf(error);
  if (redis.status !== 'ready' || message === 'Command timed out') return REDIS_AWAY;
  const cause = error instanceof Error && error.name === 'ReplyError' ? REFUSAL.exec(message)?.[1] : undefined;
  return cause ? `Redis refuses to store anything: ${cause}` : null;
}
