import type { Redis } from 'ioredis';
import { QueryError } from '../contracts/query-error.js';
import type { Scope } from '../contracts/traffic-queries.js';
import { hashPassword } from './password-hash.js';
import { SESSION_IDLE_SECONDS, SessionStore } from './session-store.js';
import { TokenStore } from './token-store.js';
import { UserStore } from './user-store.js';
import { ADMIN, userFrom, type Role, type User, type UserFields } from './user.js';

/** Values that have passed the schemas in `user.ts`. */
export interface UserChanges {
  password?: string;
  fullName?: string;
  role?: Role;
  /** Null or empty for every network. */
  allowedNetworks?: Scope;
}

/** As in ntopng: the name of the interface that the user's pages show. */
const selectionKey = (name: string): string => `ntopng.prefs.${name}.ifname`;

const noSuchUser = (name: string): QueryError => new QueryError('not-found', `there is no user "${name}"`);

async function fieldsOf({ password, fullName, role, allowedNetworks }: UserChanges): Promise<UserFields> {
  return {
    ...(password !== undefined && { password: await hashPassword(password) }),
    ...(fullName !== undefined && { full_name: fullName }),
    ...(role !== undefined && { group: role }),
    ...(allowedNetworks !== undefined && { allowed_nets: allowedNetworks?.join(',') ?? '' }),
  };
}

/** The rules for changing accounts, shared by the api, the users file and `wiretop user`. */
export class Accounts {
  readonly users: UserStore;
  readonly sessions: SessionStore;
  readonly tokens: TokenStore;

  constructor(
    private readonly redis: Redis,
    sessionSeconds = SESSION_IDLE_SECONDS,
  ) {
    this.users = new UserStore(redis);
    this.sessions = new SessionStore(redis, this.users, sessionSeconds);
    this.tokens = new TokenStore(redis);
  }

  async add(name: string, settings: UserChanges & { password: string }): Promise<User> {
    const role = name === ADMIN ? 'administrator' : (settings.role ?? 'unprivileged');
    const fields = await fieldsOf({ ...settings, role });
    await this.users.update(name, ({ password }) => {
      if (password) throw new QueryError('conflict', `the user "${name}" exists already`);
      return fields;
    });
    // An earlier holder of the name may have been removed with redis-cli.
    await this.revokeAccess(name);
    return userFrom(name, fields) as User;
  }

  async change(name: string, changes: UserChanges): Promise<User> {
    if (name === ADMIN && changes.role === 'unprivileged') {
      throw new QueryError('conflict', `${ADMIN} is always an administrator`);
    }
    const changed = await fieldsOf(changes);
    const fields = await this.users.update(name, (current) => {
      if (!current.password) throw noSuchUser(name);
      return { ...current, ...changed };
    });
    if (changed.password) await this.sessions.closeAll(name);
    return userFrom(name, fields) as User;
  }

  async remove(name: string): Promise<void> {
    if (name === ADMIN) throw new QueryError('conflict', `${ADMIN} cannot be removed`);
    await this.users.update(name, ({ password }) => {
      if (!password) throw noSuchUser(name);
      return {};
    });
    await Promise.all([this.revokeAccess(name), this.redis.del(selectionKey(name))]);
  }

  /** Gives admin this password unless admin has one, and says whether it did. Safe when replicas race. */
  async ensureAdmin(password: string): Promise<boolean> {
    const hash = await hashPassword(password);
    const fields = await this.users.update(ADMIN, (current) =>
      current.password ? null : { full_name: 'Administrator', ...current, group: 'administrator', password: hash },
    );
    return fields.password === hash;
  }

  selectedInterface(name: string): Promise<string | null> {
    return this.redis.get(selectionKey(name));
  }

  async selectInterface(name: string, interfaceName: string): Promise<void> {
    await this.redis.set(selectionKey(name), interfaceName);
  }

  /** Ends a user's sessions and tokens. */
  async revokeAccess(name: string): Promise<void> {
    await Promise.all([this.sessions.closeAll(name), this.tokens.revoke(await this.tokens.list(name))]);
  }
}
