import { randomBytes } from 'node:crypto';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { QueryError } from '../contracts/query-error.js';
import { KEY_PREFIX } from '../redis/connection.js';
import { digest, sameSecret } from './digest.js';

const TOKENS = `${KEY_PREFIX}tokens`;
/** Apart from the tokens, so that noting a use cannot bring back one that was revoked meanwhile. */
const LAST_USES = `${KEY_PREFIX}token-uses`;
const TOKEN = /^wt1_([0-9a-f]{16})_[0-9a-f]{64}$/;
export const MAX_TOKENS_PER_USER = 100;
const NOTE_USE_AFTER_SECONDS = 60;

export const tokenSchema = z.object({
  id: z.string(),
  name: z.string(),
  user: z.string(),
  created: z.number(),
  expires: z.number().nullable(),
  lastUsed: z.number().nullable().describe('To within a minute'),
});
export type Token = z.infer<typeof tokenSchema>;

interface StoredToken extends Omit<Token, 'lastUsed'> {
  digest: string;
}

const now = (): number => Math.floor(Date.now() / 1000);

/** API tokens. Only a digest of each is kept; they are random, so a fast one is enough. */
export class TokenStore {
  constructor(private readonly redis: Redis) {}

  /** The only time that `token` is known. */
  async create(user: string, name: string, expires: number | null): Promise<Token & { token: string }> {
    if ((await this.list(user)).length >= MAX_TOKENS_PER_USER) {
      throw new QueryError('conflict', `${user} has ${MAX_TOKENS_PER_USER} tokens already; revoke one first`);
    }
    const id = randomBytes(8).toString('hex');
    const token = `wt1_${id}_${randomBytes(32).toString('hex')}`;
    const facts = { id, name, user, created: now(), expires };
    await this.redis.hset(TOKENS, id, JSON.stringify({ ...facts, digest: digest(token) } satisfies StoredToken));
    return { ...facts, lastUsed: null, token };
  }

  /** One user's, or everyone's; the oldest first. */
  async list(owner?: string): Promise<Token[]> {
    const [stored, uses] = await Promise.all([this.redis.hvals(TOKENS), this.redis.hgetall(LAST_USES)]);
    return stored
      .map((json) => JSON.parse(json) as StoredToken)
      .filter(({ user }) => owner === undefined || user === owner)
      .map(({ id, name, user, created, expires }) => ({
        id,
        name,
        user,
        created,
        expires,
        lastUsed: Number(uses[id]) || null,
      }))
      .sort((a, b) => a.created - b.created || a.id.localeCompare(b.id));
  }

  /** The name of the user for whom a token stands, if it is valid. */
  async ownerOf(token: string): Promise<string | null> {
    const id = TOKEN.exec(token)?.[1];
    if (!id) return null;
    const [json, lastUse] = await Promise.all([this.redis.hget(TOKENS, id), this.redis.hget(LAST_USES, id)]);
    const stored = json ? (JSON.parse(json) as StoredToken) : null;
    if (!stored || !sameSecret(stored.digest, digest(token)) || (stored.expires ?? Infinity) <= now()) return null;
    if (now() - Number(lastUse) > NOTE_USE_AFTER_SECONDS) await this.redis.hset(LAST_USES, id, now());
    return stored.user;
  }

  async revoke(tokens: Token[]): Promise<void> {
    const ids = tokens.map(({ id }) => id);
    if (ids.length > 0) await Promise.all([TOKENS, LAST_USES].map((key) => this.redis.hdel(key, ...ids)));
  }
}
