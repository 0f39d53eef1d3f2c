import { Controller, Get, Inject, Patch } from '@nestjs/common';
import { z } from 'zod';
import { labelSchema } from '../../../../libs/accounts/user.js';
import { interfaceDetailsSchema } from '../../../../libs/contracts/traffic-views.js';
import { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { ClientGone } from '../http/client-gone.js';
import { interfaceParams, type InterfaceParams } from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { detailsView, interfaceSchema, interfaceView, type InterfaceView } from './interface-view.js';

const fullSchema = interfaceSchema.extend(interfaceDetailsSchema.shape);

const changesSchema = z.strictObject({
  label: labelSchema.nullable().optional().describe('Null or empty removes it'),
  paused: z.boolean().optional(),
});

@Controller('api/v1/interfaces')
export class InterfacesController {
  constructor(
    @Inject(TrafficClient) private readonly traffic: TrafficClient,
    @Inject(InterfaceRegistry) private readonly registry: InterfaceRegistry,
  ) {}

  @Get()
  @Access('user')
  @Describe('List the interfaces, with their totals and rates', z.array(interfaceSchema))
  async list(@CurrentCaller() { scope }: Caller): Promise<InterfaceView[]> {
    return (await this.traffic.interfaces()).map((each) => interfaceView(each, scope));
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
    const details = await this.traffic.on(found, caller.scope)('details', {}, { signal });
    return { ...interfaceView(found, caller.scope), ...detailsView(details, caller.scope) };
  }

  @Patch(':id')
  @Access('admin')
  @Describe('Rename, pause or resume an interface; it takes effect within a second', interfaceSchema)
  async change(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('body', changesSchema) changes: z.infer<typeof changesSchema>,
    @CurrentCaller() { scope }: Caller,
  ): Promise<InterfaceView> {
    const found = await this.traffic.find(id);
    await this.registry.changeSettings(found.summary.name, changes);
    return { ...interfaceView(found, scope), ...(await this.registry.settings(found.summary.name)) };
  }
}
