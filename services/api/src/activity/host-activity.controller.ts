import { Controller, Get, HttpCode, Inject, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  activitySchema,
  PROCESS_DIMENSIONS,
  PROCESS_SORTS,
  processSchema,
  similarHostSchema,
  SIMILARITY_MEASURES,
  type ActivityView,
  type ProcessView,
  type SimilarHost,
} from '../../../../libs/contracts/activity-queries.js';
import type { Page, PageQuery } from '../../../../libs/contracts/traffic-queries.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';
import {
  hostParams,
  interfaceParams,
  nameSchema,
  pageQuerySchema,
  pageSchema,
  type HostParams,
  type InterfaceParams,
} from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { ActivityClient } from './activity-client.js';
import { dateQuery, dayIn, type DateQuery } from './date-query.js';

const processQuery = pageQuerySchema(PROCESS_SORTS).extend({
  by: z.enum(PROCESS_DIMENSIONS).default('pid'),
  pid: z.coerce.number().int().min(0).optional(),
  name: nameSchema.optional(),
  user: nameSchema.optional(),
  host: nameSchema.optional().describe('An address, or ADDRESS@VLAN'),
});

const dropsBody = z.object({ count: z.number().int().min(0) });

@Controller('api/v1/interfaces/:id')
export class HostActivityController {
  constructor(@Inject(ActivityClient) private readonly client: ActivityClient) {}

  @Get('hosts/:host/activity')
  @Access('user')
  @Describe("A host's active seconds on one day", activitySchema)
  async activity(
    @Valid('params', hostParams) { id, host }: HostParams,
    @Valid('query', dateQuery) query: DateQuery,
    @CurrentCaller() caller: Caller,
  ): Promise<ActivityView> {
    return (await this.client.of(id, caller)).timeline('host', host, dayIn(query));
  }

  @Get('hosts/:host/similar')
  @Access('user')
  @Describe('The hosts that were active in the same seconds as this one', pageSchema(similarHostSchema))
  async similar(
    @Valid('params', hostParams) { id, host }: HostParams,
    @Valid('query', pageQuerySchema(SIMILARITY_MEASURES, 'jaccard')) query: PageQuery,
    @CurrentCaller() caller: Caller,
  ): Promise<Page<SimilarHost>> {
    const page = await (await this.client.of(id, caller)).live('similarHosts', { ...query, host });
    if (!page) throw new HttpError('not-found', `there is no host "${host}"; it may have expired`);
    return page;
  }

  @Get('processes')
  @Access('user')
  @Describe('The processes that the flows in memory name: each, or summed by name or user', pageSchema(processSchema))
  async processes(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', processQuery) query: z.infer<typeof processQuery>,
    @CurrentCaller() caller: Caller,
  ): Promise<Page<ProcessView>> {
    return (await this.client.of(id, caller)).live('processes', query);
  }

  @Post('drops')
  @HttpCode(200)
  @Access('admin')
  @Describe("Add to an interface's count of dropped packets", z.object({ drops: z.number() }))
  async addDrops(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('body', dropsBody) body: z.infer<typeof dropsBody>,
    @CurrentCaller() caller: Caller,
  ): Promise<{ drops: number }> {
    return { drops: await (await this.client.of(id, caller)).live('addDrops', body) };
  }
}
