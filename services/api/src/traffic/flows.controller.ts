import { Controller, Get, Inject } from '@nestjs/common';
import { z } from 'zod';
import { FLOW_DIMENSIONS, FLOW_SORTS, type Page, type PageQuery } from '../../../../libs/contracts/traffic-queries.js';
import {
  flowGroupsSchema,
  flowViewSchema,
  type FlowGroups,
  type FlowView,
} from '../../../../libs/contracts/traffic-views.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { ClientGone } from '../http/client-gone.js';
import { HttpError } from '../http/http-error.js';
import {
  filterSchema,
  interfaceParams,
  limitSchema,
  pageQuerySchema,
  pageSchema,
  type InterfaceParams,
} from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { TrafficTables } from './traffic-tables.js';

const flowParams = interfaceParams.extend({ flowId: z.coerce.number().int().min(0) });

const groupsQuery = z.object({
  by: z
    .string()
    .transform((text) => text.split(','))
    .pipe(z.array(z.enum(FLOW_DIMENSIONS)).max(4))
    .describe(`Up to four of these, apart by commas: ${FLOW_DIMENSIONS.join(', ')}`),
  filter: filterSchema,
  limit: limitSchema,
  metric: z.enum(['bytes', 'rate']).optional().describe('What ranks the groups; bytes by default'),
});

@Controller('api/v1/interfaces/:id')
@Access('user')
export class FlowsController {
  constructor(@Inject(TrafficTables) private readonly tables: TrafficTables) {}

  @Get('flows')
  @Describe('A page of the flows in memory', pageSchema(flowViewSchema))
  list(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', pageQuerySchema(FLOW_SORTS)) query: PageQuery,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<Page<FlowView>> {
    return this.tables.of(id, caller, signal)('flows', query);
  }

  @Get('flows/:flowId')
  @Describe('One flow', flowViewSchema)
  async show(
    @Valid('params', flowParams) { id, flowId }: z.infer<typeof flowParams>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<FlowView> {
    const flow = await this.tables.of(id, caller, signal)('flow', { id: flowId });
    if (!flow) throw new HttpError('not-found', `there is no flow ${flowId}; it may have expired`);
    return flow;
  }

  @Get('flow-groups')
  @Describe('The largest groups of flows, such as by client and server', flowGroupsSchema)
  groups(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', groupsQuery) query: z.infer<typeof groupsQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<FlowGroups> {
    return this.tables.of(id, caller, signal)('groupFlows', query);
  }
}
