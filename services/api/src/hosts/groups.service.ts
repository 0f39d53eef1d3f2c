import { Inject, Injectable } from '@nestjs/common';
import { visibleGroups, type Group } from '../../../../libs/groups/group-index.js';
import { GroupStore } from '../../../../libs/groups/group-store.js';
import type { Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';

/** Filters match a group's name in any case, so two groups may not differ by case alone. */
const named = (groups: readonly Group[], name: string): Group | undefined =>
  groups.find((group) => group.name.toLowerCase() === name.toLowerCase());

@Injectable()
export class GroupsService {
  constructor(@Inject(GroupStore) private readonly store: GroupStore) {}

  async list({ scope }: Caller): Promise<readonly Group[]> {
    return visibleGroups((await this.store.current()).list, scope);
  }

  async find(name: string, caller: Caller): Promise<Group> {
    const group = named(await this.list(caller), name);
    if (!group) throw new HttpError('not-found', `there is no group "${name}"`);
    return group;
  }

  async create(group: Group, caller: Caller): Promise<Group> {
    const twin = named(await this.changeable(caller), group.name);
    if (twin) throw new HttpError('conflict', `there is a group "${twin.name}" already`);
    return this.put(group, caller);
  }

  async put({ name, members }: Group, caller: Caller): Promise<Group> {
    await this.store.put({ name: named(await this.changeable(caller), name)?.name ?? name, members });
    return this.find(name, caller);
  }

  async amend(name: string, add: string[], remove: string[], caller: Caller): Promise<Group> {
    await this.changeable(caller);
    await this.store.amend((await this.find(name, caller)).name, add, remove);
    return this.find(name, caller);
  }

  async remove(name: string, caller: Caller): Promise<void> {
    await this.changeable(caller);
    await this.store.remove((await this.find(name, caller)).name);
  }

  private changeable(caller: Caller): Promise<readonly Group[]> {
    if (caller.scope) throw new HttpError('forbidden', 'only an administrator of all networks may change groups');
    return this.list(caller);
  }
}
