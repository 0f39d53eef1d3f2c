import type { Redis } from 'ioredis';
import { messageOf } from '../runtime/errors.js';

export const REDIS_AWAY = 'Redis is not answering';

/** How ioredis fails a command on a connection that stalls, is down, or drops. */
const UNANSWERED = /^(?:Command timed out|Stream isn't writeable|Reached the max retries per request limit)/;
/** Replies that come from the state of Redis, whatever the command: a failing disk, `maxmemory`, or a replica. */
const REFUSAL = /\b(?:MISCONF|OOM|READONLY) (.*?)(?: script: .*)?$/s;

/** What is wrong with Redis as a whole, if that is why a command failed with `error`. */
export function redisTrouble(redis: Pick<Redis, 'status'>, error: unknown): string | null {
  return redis.status === 'ready' ? troubleShownBy(error) : REDIS_AWAY;
}

/** The same, where the connection is not at hand. */
export function troubleShownBy(error: unknown): string | null {
  const message = messageOf(error);
  if (UNANSWERED.test(message)) return REDIS_AWAY;
  const cause = error instanceof Error && error.name === 'ReplyError' ? REFUSAL.exec(message)?.[1] : undefined;
  return cause ? `Redis refuses to store anything: ${cause}` : null;
}
