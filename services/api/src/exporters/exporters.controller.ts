import { Controller, Get, Inject } from '@nestjs/common';
import { z } from 'zod';
import { exportersViewSchema, exporterViewSchema } from '../../../../libs/contracts/exporter-queries.js';
import type { ExporterQueries, ExportersView, ExporterView } from '../../../../libs/contracts/exporter-queries.js';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import type { Remote } from '../../../../libs/rpc/rpc-client.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { ClientGone } from '../http/client-gone.js';
import { interfaceParams, type InterfaceParams } from '../http/schemas.js';
import { Describe, Valid } from '../http/valid.js';

const exporterParams = interfaceParams.extend({ ip: z.string().max(64).describe("The router's address") });
const exporterQuery = z.object({
  probe: z.string().max(1024).optional().describe('Chooses among the probes that the router exports to'),
});

@Controller('api/v1/interfaces/:id/exporters')
export class ExportersController {
  constructor(@Inject(TrafficClient) private readonly traffic: TrafficClient) {}

  @Get()
  @Access('user')
  @Describe('List the routers that export NetFlow, IPFIX or sFlow to an interface', exportersViewSchema)
  async list(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<ExportersView> {
    const ask = await this.ownerOf(id, caller);
    return ask ? ask('exporters', {}, { signal }) : { total: 0, items: [], listeners: [] };
  }

  @Get(':ip')
  @Access('user')
  @Describe('One exporting router, with the traffic on each of its ports', exporterViewSchema)
  async show(
    @Valid('params', exporterParams) { id, ip }: z.infer<typeof exporterParams>,
    @Valid('query', exporterQuery) { probe }: z.infer<typeof exporterQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<ExporterView> {
    const ask = await this.ownerOf(id, caller);
    const found = await ask?.('exporter', { address: ip, probe }, { signal });
    if (!found) throw new QueryError('not-found', 'no router at that address exports to this interface');
    return found;
  }

  /** Null for an interface that no router can export to. */
  private async ownerOf(id: string, { scope }: Caller): Promise<Remote<ExporterQueries> | null> {
    const found = await this.traffic.find(id);
    const mayHaveRouters = ['netflow', 'zmq', 'merged'].includes(found.summary.type);
    return mayHaveRouters ? this.traffic.on<ExporterQueries>(found, scope) : null;
  }
}
