import { Controller, Delete, Get, HttpCode, Inject, Patch, Post, Put } from '@nestjs/common';
import { z } from 'zod';
import { labelSchema } from '../../../../libs/accounts/user.js';
import { DEFAULT_PAGE_ROWS, type Page } from '../../../../libs/contracts/traffic-queries.js';
import type { Group } from '../../../../libs/groups/group-index.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { addressOrNetworkSchema, pageQuerySchema, pageSchema } from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { GroupsService } from './groups.service.js';

const members = z.array(addressOrNetworkSchema).describe('Addresses and networks');

// Dots alone would be lost from a URL's path.
const name = labelSchema.regex(/[^.]/, 'expected a name');
const nameParams = z.object({ name });
type NameParams = z.infer<typeof nameParams>;

const groupSchema = z.object({ name: z.string(), members: z.array(z.string()) });
const listQuery = pageQuerySchema([]).pick({ limit: true, offset: true });
const membersBody = z.strictObject({ members });
const changesBody = z.strictObject({ add: members.default([]), remove: members.default([]) });

@Controller('api/v1/groups')
export class GroupsController {
  constructor(@Inject(GroupsService) private readonly groups: GroupsService) {}

  @Get()
  @Access('user')
  @Describe('The named groups of hosts and networks, in order of name', pageSchema(groupSchema))
  async list(
    @Valid('query', listQuery) { offset = 0, limit = DEFAULT_PAGE_ROWS }: z.infer<typeof listQuery>,
    @CurrentCaller() caller: Caller,
  ): Promise<Page<Group>> {
    const all = await this.groups.list(caller);
    return { total: all.length, items: all.slice(offset, offset + limit) };
  }

  @Get(':name')
  @Access('user')
  @Describe('One group', groupSchema)
  show(@Valid('params', nameParams) { name }: NameParams, @CurrentCaller() caller: Caller): Promise<Group> {
    return this.groups.find(name, caller);
  }

  @Post()
  @Access('admin')
  @Describe('Make a group', groupSchema)
  create(@Valid('body', membersBody.extend({ name })) group: Group, @CurrentCaller() caller: Caller): Promise<Group> {
    return this.groups.create(group, caller);
  }

  @Put(':name')
  @Access('admin')
  @Describe('Make a group, or replace its members', groupSchema)
  put(
    @Valid('params', nameParams) { name }: NameParams,
    @Valid('body', membersBody) { members }: z.infer<typeof membersBody>,
    @CurrentCaller() caller: Caller,
  ): Promise<Group> {
    return this.groups.put({ name, members }, caller);
  }

  @Patch(':name')
  @Access('admin')
  @Describe('Add members to a group, or remove some', groupSchema)
  amend(
    @Valid('params', nameParams) { name }: NameParams,
    @Valid('body', changesBody) { add, remove }: z.infer<typeof changesBody>,
    @CurrentCaller() caller: Caller,
  ): Promise<Group> {
    return this.groups.amend(name, add, remove, caller);
  }

  @Delete(':name')
  @Access('admin')
  @HttpCode(204)
  @Describe('Remove a group')
  remove(@Valid('params', nameParams) { name }: NameParams, @CurrentCaller() caller: Caller): Promise<void> {
    return this.groups.remove(name, caller);
  }
}
