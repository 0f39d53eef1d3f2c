import { randomUUID } from 'node:crypto';
import type { ChainableCommander, Redis } from 'ioredis';
import { KEY_PREFIX } from '../redis/connection.js';
import { GroupIndex, type Group } from './group-index.js';

const NAMES = `${KEY_PREFIX}groups`;
const REVISION = `${KEY_PREFIX}groups-revision`;
const membersKey = (name: string): string => `${KEY_PREFIX}group:${name}`;

const inOrder = new Intl.Collator('en', { numeric: true }).compare;

export interface Groups {
  /** In order of name. */
  list: Group[];
  index: GroupIndex;
}

/** The groups that users have made, which hold on every interface. */
export class GroupStore {
  private known: Groups = { list: [], index: new GroupIndex([]) };
  private revision: string | null = null;

  constructor(private readonly redis: Redis) {}

  /** Cheap enough to poll: it gives the same object until a group changes. */
  async current(): Promise<Groups> {
    const revision = await this.redis.get(REVISION);
    if (revision === this.revision) return this.known;
    const names = (await this.redis.smembers(NAMES)).sort(inOrder);
    const members = await Promise.all(names.map((name) => this.redis.smembers(membersKey(name))));
    const list = names.map((name, at) => ({ name, members: members[at].sort(inOrder) }));
    this.revision = revision;
    return (this.known = { list, index: new GroupIndex(list) });
  }

  /** Makes the group, or replaces its members. */
  put({ name, members }: Group): Promise<void> {
    const change = this.redis.multi().sadd(NAMES, name).del(membersKey(name));
    return this.commit(members.length > 0 ? change.sadd(membersKey(name), members) : change);
  }

  amend(name: string, add: string[], remove: string[]): Promise<void> {
    const change = this.redis.multi().sadd(NAMES, name);
    if (add.length > 0) change.sadd(membersKey(name), add);
    if (remove.length > 0) change.srem(membersKey(name), remove);
    return this.commit(change);
  }

  remove(name: string): Promise<void> {
    return this.commit(this.redis.multi().srem(NAMES, name).del(membersKey(name)));
  }

  private async commit(change: ChainableCommander): Promise<void> {
    for (const [error] of (await change.set(REVISION, randomUUID()).exec()) ?? []) if (error) throw error;
  }
}
