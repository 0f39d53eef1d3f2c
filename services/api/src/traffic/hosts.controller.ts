import { Controller, Get, Inject } from '@nestjs/common';
import { z } from 'zod';
import { HOST_DIMENSIONS, HOST_SORTS, type Page, type PageQuery } from '../../../../libs/contracts/traffic-queries.js';
import {
  hostDetailsSchema,
  hostGroupSchema,
  hostViewSchema,
  type HostDetails,
  type HostGroup,
  type HostView,
} from '../../../../libs/contracts/traffic-views.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { ClientGone } from '../http/client-gone.js';
import { HttpError } from '../http/http-error.js';
import {
  hostParams,
  interfaceParams,
  limitSchema,
  pageQuerySchema,
  pageSchema,
  type HostParams,
  type InterfaceParams,
} from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { TrafficTables } from './traffic-tables.js';

const searchQuery = z.object({
  text: z.string().trim().max(256).default('').describe('Part of an address, name or MAC'),
  limit: limitSchema,
});

const groupsQuery = pageQuerySchema(['bytes', 'hosts', 'rate', 'sent', 'received', 'label']).extend({
  by: z.enum(HOST_DIMENSIONS),
});

@Controller('api/v1/interfaces/:id')
@Access('user')
export class HostsController {
  constructor(@Inject(TrafficTables) private readonly tables: TrafficTables) {}

  @Get('hosts')
  @Describe('A page of the hosts in memory', pageSchema(hostViewSchema))
  list(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', pageQuerySchema(HOST_SORTS)) query: PageQuery,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<Page<HostView>> {
    return this.tables.of(id, caller, signal)('hosts', query);
  }

  @Get('hosts/:host')
  @Describe('One host, with its applications, DNS counts and contacts', hostDetailsSchema)
  async show(
    @Valid('params', hostParams) { id, host }: HostParams,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<HostDetails> {
    const details = await this.tables.of(id, caller, signal)('host', { host });
    if (!details) throw new HttpError('not-found', `there is no host "${host}"; it may have expired`);
    return details;
  }

  @Get('search')
  @Describe('Find hosts by address, name or MAC; the busiest first', z.array(hostViewSchema))
  async search(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', searchQuery) query: z.infer<typeof searchQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<HostView[]> {
    return query.text === '' ? [] : this.tables.of(id, caller, signal)('findHosts', query);
  }

  @Get('host-groups')
  @Describe('Hosts summed by country, AS, network or the like', pageSchema(hostGroupSchema))
  groups(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', groupsQuery) query: z.infer<typeof groupsQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<Page<HostGroup>> {
    return this.tables.of(id, caller, signal)('groupHosts', query);
  }
}
