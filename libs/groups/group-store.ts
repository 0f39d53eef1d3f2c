import { randomUUID } from 'node:crypto';
import type { ChainableCommander, Redis } from 'ioredis';
import { KEY_PREFIX } from '../redis/connection.js';
import { GroupIndex, type Group } from './group-index.js';

const NAMES = `${KEY_PREFIX}groups`;
const REVISION = `${KEY_PREFIX}groups-revision`;
const membersKey = (name: string): string => `${KEY_PREFIX}group:${name}`;

const inOrder = new Intl.Collator('en', { numeric: true }).compare;

/** The groups at one moment. */
export class Groups {
  private built: GroupIndex | undefined;

  /** `list` is in order of name. */
  constructor(readonly list: readonly Group[]) {}

  get index(): GroupIndex {
    return (this.built ??= new GroupIndex(this.list));
  }

  /** Null `members` removes the group. */
  with(name: string, members: string[] | null): Groups {
    const list = this.list.filter((group) => group.name !== name);
    const before = list.findLastIndex((group) => inOrder(group.name, name) <= 0);
    if (members) list.splice(before + 1, 0, { name, members: members.sort(inOrder) });
    return new Groups(list);
  }
}

/** The groups that users have made, which hold on every interface. */
export class GroupStore {
  private known = new Groups([]);
  private revision: string | null = null;

  constructor(private readonly redis: Redis) {}

  /** Cheap enough to poll: it gives the same object until a group changes. */
  async current(): Promise<Groups> {
    const revision = await this.redis.get(REVISION);
    if (revision === this.revision) return this.known;
    const names = (await this.redis.smembers(NAMES)).sort(inOrder);
    const members = await Promise.all(names.map((name) => this.redis.smembers(membersKey(name))));
    this.revision = revision;
    return (this.known = new Groups(names.map((name, at) => ({ name, members: members[at].sort(inOrder) }))));
  }

  /** Makes the group, or replaces its members. */
  put({ name, members }: Group): Promise<void> {
    const change = this.redis.multi().sadd(NAMES, name).del(membersKey(name));
    return this.commit(name, members.length > 0 ? change.sadd(membersKey(name), members) : change);
  }

  amend(name: string, add: string[], remove: string[]): Promise<void> {
    const change = this.redis.multi().sadd(NAMES, name);
    if (add.length > 0) change.sadd(membersKey(name), add);
    if (remove.length > 0) change.srem(membersKey(name), remove);
    return this.commit(name, change);
  }

  remove(name: string): Promise<void> {
    return this.commit(name, this.redis.multi().srem(NAMES, name).del(membersKey(name)));
  }

  /** Unless someone else has made a change too, this spares `current` reading every group again. */
  private async commit(name: string, change: ChainableCommander): Promise<void> {
    const revision = randomUUID();
    const replies =
      (await change.sismember(NAMES, name).smembers(membersKey(name)).getset(REVISION, revision).exec()) ?? [];
    for (const [error] of replies) if (error) throw error;
    const [exists, members, previous] = replies.slice(-3).map(([, reply]) => reply);
    if (previous !== this.revision) return;
    this.known = this.known.with(name, exists ? (members as string[]) : null);
    this.revision = revision;
  }
}
