import { Controller, Delete, Get, HttpCode, Inject, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  DEVICE_SORTS,
  deviceSchema,
  placesSchema,
  reputationSchema,
  savedHostSchema,
  type DeviceView,
  type HostCommands,
  type Places,
  type Reputation,
  type SavedHostView,
} from '../../../../libs/contracts/host-queries.js';
import { HISTORIAN, type Page } from '../../../../libs/contracts/traffic-queries.js';
import { parseMac } from '../../../../libs/net/mac.js';
import type { Remote } from '../../../../libs/rpc/rpc-client.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { ClientGone } from '../http/client-gone.js';
import { HttpError } from '../http/http-error.js';
import { filterSchema, interfaceParams, pageQuerySchema, pageSchema, type InterfaceParams } from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';
import { TrafficTables } from '../traffic/traffic-tables.js';

const devicesQuery = pageQuerySchema(DEVICE_SORTS)
  .omit({ filter: true })
  .extend({ text: z.string().max(256).optional().describe('Part of a MAC, address, name, vendor or system') });

const placesQuery = z.object({
  filter: filterSchema,
  host: z.string().max(512).optional().describe("Only this host's peers, with the bytes of their flows in memory"),
});

const macParams = interfaceParams.extend({
  mac: z.string().refine((text) => parseMac(text) !== 0, 'expected a MAC address'),
});
const hostParams = interfaceParams.extend({ host: z.string().max(512).describe('An address, or ADDRESS@VLAN') });
type HostParams = z.infer<typeof hostParams>;

const notSaved = (host: string): HttpError => new HttpError('not-found', `the host "${host}" is not saved`);

@Controller('api/v1/interfaces/:id')
export class HostFactsController {
  constructor(
    @Inject(TrafficClient) private readonly traffic: TrafficClient,
    @Inject(TrafficTables) private readonly tables: TrafficTables,
  ) {}

  @Get('devices')
  @Access('user')
  @Describe('A page of the machines on the link, each with its addresses', pageSchema(deviceSchema))
  devices(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', devicesQuery) query: z.infer<typeof devicesQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<Page<DeviceView>> {
    return this.tables.of(id, caller, signal)('devices', query);
  }

  @Delete('devices/:mac')
  @Access('admin')
  @HttpCode(204)
  @Describe('Forget a device; it counts as new if it sends again')
  async forget(
    @Valid('params', macParams) { id, mac }: z.infer<typeof macParams>,
    @CurrentCaller() caller: Caller,
  ): Promise<void> {
    if (caller.scope) throw new HttpError('forbidden', 'only an administrator of all networks may forget a device');
    const ask = await this.collector(id, caller);
    if (!(await ask?.('forgetDevice', { mac: parseMac(mac) })))
      throw new HttpError('not-found', `no device ${mac} is kept`);
  }

  @Get('places')
  @Access('user')
  @Describe('The hosts in memory, summed by country and by city', placesSchema)
  places(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', placesQuery) query: z.infer<typeof placesQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<Places> {
    return this.tables.of(id, caller, signal)('places', query);
  }

  @Get('reputation')
  @Access('user')
  @Describe('The blocklists that hosts and domains are checked against', reputationSchema)
  async reputation(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @CurrentCaller() caller: Caller,
  ): Promise<Reputation> {
    return (await this.collector(id, caller))?.('reputation', {}) ?? { httpbl: false, lists: [] };
  }

  @Get('saved-hosts/:host')
  @Access('user')
  @Describe("A host's counters as they were last saved", savedHostSchema)
  async saved(
    @Valid('params', hostParams) { id, host }: HostParams,
    @CurrentCaller() caller: Caller,
  ): Promise<SavedHostView> {
    const saved = await (await this.collector(id, caller))?.('savedHost', { host });
    if (!saved) throw notSaved(host);
    return saved;
  }

  @Post('saved-hosts/:host/restore')
  @Access('admin')
  @HttpCode(204)
  @Describe('Put a saved host back in memory')
  async restore(@Valid('params', hostParams) { id, host }: HostParams, @CurrentCaller() caller: Caller): Promise<void> {
    if (!(await (await this.collector(id, caller))?.('restoreHost', { host }))) throw notSaved(host);
  }

  /** Null for Historical, which has none. */
  private async collector(id: string, { scope }: Caller): Promise<Remote<HostCommands> | null> {
    const found = await this.traffic.find(id);
    return found.owner === HISTORIAN ? null : this.traffic.on<HostCommands>(found, scope);
  }
}
