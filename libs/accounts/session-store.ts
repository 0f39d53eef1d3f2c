import { randomBytes } from 'node:crypto';
import type { Redis } from 'ioredis';
import { KEY_PREFIX } from '../redis/connection.js';
import { digest } from './digest.js';
import type { UserStore } from './user-store.js';
import type { User } from './user.js';

export const SESSION_IDLE_SECONDS = 43_200;
/** Under `-q`: the longest that browsers keep a cookie, and renewed by use like the other. */
export const LASTING_SESSION_SECONDS = 400 * 86_400;
export const MAX_SESSIONS_PER_USER = 100;
/** Renewing on every request would write to Redis' log once a second for each open page. */
const RENEW_AFTER_SECONDS = 60;

/** As in ntopng; holds the user's name. */
const nameKey = (id: string): string => `sessions.${id}`;
/** Holds a digest of the password hash at login. A session ends when that no longer fits, however it was changed. */
const stampKey = (id: string): string => `${KEY_PREFIX}session:${id}`;
/** A user's session ids, by time of last use. */
const indexKey = (name: string): string => `${KEY_PREFIX}sessions-of:${name}`;

const stampOf = (user: User): string => digest(user.name, user.passwordHash);

export class SessionStore {
  constructor(
    private readonly redis: Redis,
    private readonly users: UserStore,
    readonly lifetimeSeconds: number,
  ) {}

  /** Resolves with the new id. Beyond the limit, the user's longest-idle session ends. */
  async open(user: User): Promise<string> {
    const id = randomBytes(16).toString('hex');
    const [surplus] = await Promise.all([
      this.redis.zrange(indexKey(user.name), 0, -MAX_SESSIONS_PER_USER),
      this.redis.set(nameKey(id), user.name, 'EX', this.lifetimeSeconds),
      this.redis.set(stampKey(id), stampOf(user), 'EX', this.lifetimeSeconds),
      this.renew(user.name, id),
    ]);
    await this.close(user.name, surplus);
    return id;
  }

  /** `renewed` says that the cookie is due to be sent again. */
  async resume(id: string): Promise<{ user: User; renewed: boolean } | null> {
    if (!/^[0-9a-f]{32}$/.test(id)) return null;
    const [[name, stamp], left] = await Promise.all([
      this.redis.mget(nameKey(id), stampKey(id)),
      this.redis.ttl(nameKey(id)),
    ]);
    if (!name) return null;
    const user = await this.users.find(name);
    if (!user || stamp !== stampOf(user)) {
      await this.close(name, [id]);
      return null;
    }
    const renewed = Math.abs(this.lifetimeSeconds - left) > RENEW_AFTER_SECONDS;
    if (renewed) await this.renew(name, id);
    return { user, renewed };
  }

  async close(name: string, ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    await Promise.all([
      this.redis.del(...ids.map(nameKey), ...ids.map(stampKey)),
      this.redis.zrem(indexKey(name), ids),
    ]);
  }

  async closeAll(name: string): Promise<void> {
    await this.close(name, await this.redis.zrange(indexKey(name), 0, -1));
  }

  private async renew(name: string, id: string): Promise<void> {
    await Promise.all([
      this.redis.zadd(indexKey(name), Date.now(), id),
      ...[nameKey(id), stampKey(id), indexKey(name)].map((key) => this.redis.expire(key, this.lifetimeSeconds)),
    ]);
  }
}
