import { Controller, Get, Inject, Res } from '@nestjs/common';
import type { Response } from 'express';
import type { z } from 'zod';
import { MAX_EXPORT_ROWS, type HistorySelection } from '../../../../libs/contracts/history-queries.js';
import {
  historyExtentSchema,
  storedFlowPageSchema,
  storedGroupsSchema,
  storedHostsSchema,
  type HistoryExtent,
  type StoredFlowPage,
  type StoredGroups,
  type StoredHosts,
} from '../../../../libs/contracts/history-views.js';
import { exportText, scannedPages } from '../../../../libs/history/flow-export.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { ClientGone } from '../http/client-gone.js';
import { HttpError } from '../http/http-error.js';
import { sendTable, TABLE_MEDIA_TYPES } from '../http/send-table.js';
import { Describe, Valid } from '../http/valid.js';
import { HistoryClient } from './history-client.js';
import { exportQuery, flowsQuery, groupsQuery, hostsQuery } from './history-schemas.js';

@Controller('api/v1/history')
@Access('user')
export class HistoryController {
  constructor(@Inject(HistoryClient) private readonly history: HistoryClient) {}

  @Get()
  @Describe('What is stored for each interface, and the limits of retention', historyExtentSchema)
  extent(@ClientGone() signal: AbortSignal): Promise<HistoryExtent> {
    return this.history.until(signal)('historyExtent', {});
  }

  @Get('flows')
  @Describe('A page of stored flows, with sums over all that match', storedFlowPageSchema)
  async flows(
    @Valid('query', flowsQuery) query: z.infer<typeof flowsQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<StoredFlowPage> {
    return this.history.until(signal)('historyFlows', await this.select(query, caller, signal));
  }

  @Get('groups')
  @Describe('The largest groups of stored flows and "other", with a series for each', storedGroupsSchema)
  async groups(
    @Valid('query', groupsQuery) query: z.infer<typeof groupsQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<StoredGroups> {
    return this.history.until(signal)('historyGroups', await this.select(query, caller, signal));
  }

  @Get('hosts')
  @Describe('The hosts that sent and received the most in stored flows', storedHostsSchema)
  async hosts(
    @Valid('query', hostsQuery) query: z.infer<typeof hostsQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<StoredHosts> {
    return this.history.until(signal)('historyHosts', await this.select(query, caller, signal));
  }

  @Get('export')
  @Describe('All stored flows that match, as a file', TABLE_MEDIA_TYPES)
  async export(
    @Valid('query', exportQuery) { format, limit, ...query }: z.infer<typeof exportQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
    @Res() response: Response,
  ): Promise<void> {
    const ask = this.history.until(signal);
    const selection = await this.select(query, caller, signal);
    // Counting first finds every fault while an error can still be sent.
    const { total, coverage } = await ask('historyFlows', { ...selection, limit: 0 });
    if (limit === undefined && total > MAX_EXPORT_ROWS) {
      const remedy = 'narrow the search, give a limit, or use "wiretop query"';
      throw new HttpError('too-large', `${total} rows match, and an export holds ${MAX_EXPORT_ROWS}; ${remedy}`);
    }
    response.set({ 'X-Total-Count': total, 'X-Corrupt-Files': coverage.corruptFiles.length });
    const pages = scannedPages((page) => ask('historyScan', { ...selection, ...page }), limit ?? MAX_EXPORT_ROWS);
    await sendTable(response, format, exportText(format, pages), `flows-${selection.interface}`);
  }

  /** Every search goes through here, so none can leave the caller's networks. */
  private async select<Query extends { interface?: string }>(
    query: Query,
    { scope }: Caller,
    signal: AbortSignal,
  ): Promise<Omit<Query, 'interface'> & HistorySelection> {
    return { ...query, interface: await this.history.interfaceId(query.interface, signal), scope };
  }
}
