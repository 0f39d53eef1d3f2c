import { Controller, Get, Inject, Patch } from '@nestjs/common';
import { z } from 'zod';
import { labelSchema } from '../../../../libs/accounts/user.js';
import { interfaceDetailsSchema, interfaceSummarySchema } from '../../../../libs/contracts/traffic-views.js';
import { InterfaceRegistry, type RegisteredInterface } from '../../../../libs/redis/interface-registry.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { ClientGone } from '../http/client-gone.js';
import { interfaceParams, type InterfaceParams } from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';

const interfaceSchema = interfaceSummarySchema.extend({
  down: z.boolean().describe('Its service has stopped reporting; the figures are the last that it gave'),
});
type InterfaceView = z.infer<typeof interfaceSchema>;

const fullSchema = interfaceSchema.extend(interfaceDetailsSchema.shape);

const changesSchema = z.strictObject({
  label: labelSchema.nullable().optional().describe('Null or empty removes it'),
  paused: z.boolean().optional(),
});

function viewOf({ summary, owner, down }: RegisteredInterface): InterfaceView {
  return { ...summary, down, problems: down ? [`${owner} is not running`, ...summary.problems] : summary.problems };
}

@Controller('api/v1/interfaces')
export class InterfacesController {
  constructor(
    @Inject(TrafficClient) private readonly traffic: TrafficClient,
    @Inject(InterfaceRegistry) private readonly registry: InterfaceRegistry,
  ) {}

  @Get()
  @Access('user')
  @Describe('List the interfaces, with their totals and rates', z.array(interfaceSchema))
  async list(): Promise<InterfaceView[]> {
    return (await this.traffic.interfaces()).map(viewOf);
  }

  @Get(':id')
  @Access('user')
  @Describe('One interface, with its applications, packet sizes and recent throughput', fullSchema)
  async show(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<z.infer<typeof fullSchema>> {
    const found = await this.traffic.find(id);
    return { ...viewOf(found), ...(await this.traffic.on(found, caller.scope)('details', {}, { signal })) };
  }

  @Patch(':id')
  @Access('admin')
  @Describe('Rename, pause or resume an interface; it takes effect within a second', interfaceSchema)
  async change(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('body', changesSchema) changes: z.infer<typeof changesSchema>,
  ): Promise<InterfaceView> {
    const found = await this.traffic.find(id);
    await this.registry.changeSettings(found.summary.name, changes);
    return { ...viewOf(found), ...(await this.registry.settings(found.summary.name)) };
  }
}
