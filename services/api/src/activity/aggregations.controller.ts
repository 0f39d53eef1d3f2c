import { Controller, Get, Inject } from '@nestjs/common';
import { z } from 'zod';
import {
  activitySchema,
  AGGREGATION_KINDS,
  AGGREGATION_SORTS,
  aggregationDetailsSchema,
  aggregationSchema,
  aggregationSummarySchema,
  type ActivityView,
  type AggregationDetails,
  type AggregationSummary,
  type AggregationView,
} from '../../../../libs/contracts/activity-queries.js';
import type { Page } from '../../../../libs/contracts/traffic-queries.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';
import { interfaceParams, nameSchema, pageQuerySchema, pageSchema, type InterfaceParams } from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { ActivityClient } from './activity-client.js';
import { dateQuery, dayIn } from './date-query.js';

const kind = z.enum(AGGREGATION_KINDS).optional();
const selectionQuery = z.object({
  kind,
  protocol: nameSchema.optional().describe("Count only this protocol, by name or by nDPI's id"),
  client: nameSchema.optional().describe('Count only this contacting host: an address, or ADDRESS@VLAN'),
});
const listQuery = pageQuerySchema(AGGREGATION_SORTS).extend({
  ...selectionQuery.shape,
  filter: nameSchema.optional().describe('Part of a name'),
  tracked: z.enum(['true', 'false']).optional(),
});
const activityQuery = dateQuery.extend({ kind });
const nameParams = interfaceParams.extend({ name: nameSchema });
type NameParams = z.infer<typeof nameParams>;

@Controller('api/v1/interfaces/:id')
@Access('user')
export class AggregationsController {
  constructor(@Inject(ActivityClient) private readonly client: ActivityClient) {}

  @Get('aggregation-summary')
  @Describe('How many aggregations there are, and of which kinds and protocols', aggregationSummarySchema)
  async summary(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @CurrentCaller() caller: Caller,
  ): Promise<AggregationSummary> {
    return (await this.client.of(id, caller)).live('aggregationSummary', {});
  }

  @Get('aggregations')
  @Describe('A page of the aggregations in memory; empty without -A', pageSchema(aggregationSchema))
  async list(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', listQuery) { tracked, ...query }: z.infer<typeof listQuery>,
    @CurrentCaller() caller: Caller,
  ): Promise<Page<AggregationView>> {
    const { live } = await this.client.of(id, caller);
    return live('aggregations', { ...query, tracked: tracked && tracked === 'true' });
  }

  @Get('aggregations/:name')
  @Describe('One aggregation, with its contacting hosts', aggregationDetailsSchema)
  async show(
    @Valid('params', nameParams) { id, name }: NameParams,
    @Valid('query', selectionQuery) query: z.infer<typeof selectionQuery>,
    @CurrentCaller() caller: Caller,
  ): Promise<AggregationDetails> {
    const details = await (await this.client.of(id, caller)).live('aggregation', { ...query, name });
    if (!details) throw new HttpError('not-found', `there is no aggregation "${name}"; it may have expired`);
    return details;
  }

  @Get('aggregations/:name/activity')
  @Describe("An aggregation's active seconds on one day", activitySchema)
  async activity(
    @Valid('params', nameParams) { id, name }: NameParams,
    @Valid('query', activityQuery) query: z.infer<typeof activityQuery>,
    @CurrentCaller() caller: Caller,
  ): Promise<ActivityView> {
    const activity = await this.client.of(id, caller);
    const found = await activity.live('aggregation', { kind: query.kind, name });
    return activity.timeline(found?.kind ?? query.kind ?? 'domain', found?.name ?? name, dayIn(query));
  }
}
