import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { KEY_PREFIX } from '../redis/connection.js';
import { isLegacyHash } from './password-hash.js';
import { isUserName, USER_FIELDS, userFrom, type User, type UserField, type UserFields } from './user.js';

const REVISION = `${KEY_PREFIX}users-revision`;
const PASSWORD_KEY = /^(?:ntopng\.)?user\.(.+)\.password$/s;

/** ntopng's spellings of 2014 and 2015. A field is written where it is found; a new one takes the first. */
const keysOf = (name: string): string[] =>
  USER_FIELDS.flatMap((field) => [`user.${name}.${field}`, `ntopng.user.${name}.${field}`]);

// KEYS: the revision, then a user's keys. ARGV: the new revision, then the value expected and wanted for each key.
const REPLACE = `
for i = 2, #KEYS do
  if (redis.call('GET', KEYS[i]) or '') ~= ARGV[2 * i - 2] then return 0 end
end
for i = 2, #KEYS do
  local value = ARGV[2 * i - 1]
  if value == '' then redis.call('DEL', KEYS[i]) else redis.call('SET', KEYS[i], value) end
end
redis.call('SET', KEYS[1], ARGV[1])
return 1`;

type Spellings = [of2014: Buffer | null, of2015: Buffer | null];

/** Which spelling counts. An MD5 beside a scrypt hash was set by hand afterwards, so it wins. */
function chosen(field: UserField, [of2014, of2015]: Spellings): 0 | 1 {
  if (!of2015?.length) return 0;
  return field === 'password' && isLegacyHash(String(of2014)) && !isLegacyHash(String(of2015)) ? 0 : 1;
}

function fieldsFrom(stored: Spellings[]): UserFields {
  const values = USER_FIELDS.map((field, index) => [field, stored[index][chosen(field, stored[index])]?.toString()]);
  return Object.fromEntries(values.filter(([, value]) => value)) as UserFields;
}

/** Accounts, under ntopng's keys. Nothing is cached, so a change made with redis-cli holds at once. */
export class UserStore {
  constructor(private readonly redis: Redis) {}

  async find(name: string): Promise<User | null> {
    return isUserName(name) ? userFrom(name, await this.fields(name)) : null;
  }

  async fields(name: string): Promise<UserFields> {
    return fieldsFrom(await this.read(name));
  }

  /** Sorted. Scans Redis' keys, so keep it off paths that are polled. */
  async names(): Promise<string[]> {
    const names = new Set<string>();
    for await (const keys of this.redis.scanStream({ match: '*user.*.password', count: 5000 })) {
      for (const key of keys as string[]) names.add(PASSWORD_KEY.exec(key)?.[1] ?? '');
    }
    return [...names].filter(isUserName).sort();
  }

  async list(): Promise<User[]> {
    const users = await Promise.all((await this.names()).map((name) => this.find(name)));
    return users.filter((user) => user !== null);
  }

  /** Changes with every `update`. */
  revision(): Promise<string | null> {
    return this.redis.get(REVISION);
  }

  /**
   * Replaces a user's fields in one step, and resolves with them. `change` gives null to leave them alone,
   * and runs again if someone else wrote meanwhile.
   */
  async update(name: string, change: (fields: UserFields) => UserFields | null): Promise<UserFields> {
    const keys = [REVISION, ...keysOf(name)];
    for (;;) {
      const stored = await this.read(name);
      const wanted = change(fieldsFrom(stored));
      if (!wanted) return fieldsFrom(stored);
      const values = USER_FIELDS.flatMap((field, index) => {
        const target = chosen(field, stored[index]);
        return stored[index].flatMap((old, spelling) => [old ?? '', spelling === target ? (wanted[field] ?? '') : '']);
      });
      if (await this.redis.eval(REPLACE, keys.length, ...keys, randomUUID(), ...values)) return wanted;
    }
  }

  /** As bytes, so that a value that is not UTF-8 still compares equal to itself. */
  private async read(name: string): Promise<Spellings[]> {
    const values = await this.redis.mgetBuffer(keysOf(name));
    return USER_FIELDS.map((_, index) => [values[2 * index], values[2 * index + 1]]);
  }
}
