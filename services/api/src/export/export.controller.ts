import { Controller, Get, Inject, Res } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import type { TrafficQueries } from '../../../../libs/contracts/traffic-queries.js';
import type { FlowView } from '../../../../libs/contracts/traffic-views.js';
import { withMergedId } from '../../../../libs/merge/flows.js';
import type { RegisteredInterface } from '../../../../libs/redis/interface-registry.js';
import type { Remote } from '../../../../libs/rpc/rpc-client.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';
import { TABLE_FORMATS, tableText } from '../../../../libs/text/table-text.js';
import { hostJson } from '../../../../libs/traffic/host-json.js';
import { countAlerts } from '../alerts/alert-counts.js';
import { AlertList } from '../alerts/alert-list.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { filterSchema, interfaceParams, type InterfaceParams } from '../http/schemas.js';
import { sendTable, TABLE_MEDIA_TYPES } from '../http/send-table.js';
import { Describe, Valid } from '../http/valid.js';
import { flowPages, HOST_COLUMNS, hostDetailPages, hostPages, LIVE_FLOW_COLUMNS } from './live-tables.js';

const flowsQuery = z.object({ filter: filterSchema, format: z.enum(TABLE_FORMATS).default('csv') });
const hostsQuery = flowsQuery.extend({
  format: z
    .enum([...TABLE_FORMATS, 'ntopng'])
    .default('csv')
    .describe("`ntopng` is an array of ntopng's host JSON"),
});

const fileName = ({ summary }: RegisteredInterface, table: string): string =>
  `${summary.name.replace(/[^\w.-]+/g, '_')}-${table}`;

@Controller('api/v1/interfaces/:id/export')
@Access('user')
export class ExportController {
  constructor(
    @Inject(TrafficClient) private readonly traffic: TrafficClient,
    @Inject(AlertList) private readonly alerts: AlertList,
  ) {}

  @Get('flows')
  @Describe('All flows in memory that match, as a file', TABLE_MEDIA_TYPES)
  async flows(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', flowsQuery) { filter, format }: z.infer<typeof flowsQuery>,
    @CurrentCaller() caller: Caller,
    @Res() response: Response,
  ): Promise<void> {
    const found = await this.traffic.find(id);
    await announce(this.traffic.on(found, caller.scope), 'flows', filter, response);
    const pages = this.flowsOf(found, caller, filter);
    await sendTable(response, format, tableText(format, LIVE_FLOW_COLUMNS, pages), fileName(found, 'flows'));
  }

  @Get('hosts')
  @Describe('All hosts in memory that match, as a file', TABLE_MEDIA_TYPES)
  async hosts(
    @Valid('params', interfaceParams) { id }: InterfaceParams,
    @Valid('query', hostsQuery) { filter, format }: z.infer<typeof hostsQuery>,
    @CurrentCaller() caller: Caller,
    @Res() response: Response,
  ): Promise<void> {
    const found = await this.traffic.find(id);
    const ask = this.traffic.on(found, caller.scope);
    await announce(ask, 'hosts', filter, response);
    if (format === 'ntopng') {
      return sendTable(response, 'json', tableText('json', [], this.ntopngHostsOf(found, caller, filter)));
    }
    await sendTable(
      response,
      format,
      tableText(format, HOST_COLUMNS, hostPages(ask, filter)),
      fileName(found, 'hosts'),
    );
  }

  /** The merged view's interfaces are read in turn, since its own pages reach only so deep. */
  private async *flowsOf(found: RegisteredInterface, { scope }: Caller, filter?: string): AsyncGenerator<FlowView[]> {
    if (!found.parts) return yield* flowPages(this.traffic.on(found, scope), filter);
    for (const part of found.parts.filter(({ down }) => !down)) {
      for await (const flows of flowPages(this.traffic.on(part, scope), filter)) {
        yield flows.map((flow) => withMergedId(flow, part.summary.id));
      }
    }
  }

  private async *ntopngHostsOf(
    found: RegisteredInterface,
    { scope }: Caller,
    filter?: string,
  ): AsyncGenerator<object[]> {
    const alerts = await this.alerts.find({ interface: found.parts ? undefined : found.summary.id }, scope);
    const counts = countAlerts(alerts, true).hosts;
    for await (const hosts of hostDetailPages(this.traffic.on(found, scope), filter)) {
      yield hosts.map((host) => ({ ...hostJson(host), num_alerts: counts?.[host.key] ?? 0 }));
    }
  }
}

/** Counting first finds a fault in the filter while an error can still be sent. */
async function announce(
  ask: Remote<TrafficQueries>,
  table: 'flows' | 'hosts',
  filter: string | undefined,
  response: Response,
): Promise<void> {
  const { total } = await ask(table, { filter, limit: 0 });
  response.set('X-Total-Count', String(total));
}
