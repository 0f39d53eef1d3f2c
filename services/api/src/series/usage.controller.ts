import { Controller, Get, Inject, Res } from '@nestjs/common';
import type { Response } from 'express';
import type { z } from 'zod';
import { MAX_USAGE_ROWS } from '../../../../libs/contracts/series-queries.js';
import { usageSchema, type Usage } from '../../../../libs/contracts/series-views.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { ClientGone } from '../http/client-gone.js';
import { sendTable } from '../http/send-table.js';
import { Describe, Valid } from '../http/valid.js';
import { SeriesClient } from './series-client.js';
import { usageExportQuery, usageQuery } from './series-schemas.js';
import { usageCsv } from './usage-csv.js';

@Controller('api/v1/usage')
@Access('user')
export class UsageController {
  constructor(@Inject(SeriesClient) private readonly client: SeriesClient) {}

  @Get()
  @Describe('What each local host or network sent and received in a day, week or month', usageSchema)
  page(
    @Valid('query', usageQuery) query: z.infer<typeof usageQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<Usage> {
    return this.client.ask('seriesUsage', query, caller, signal);
  }

  @Get('export')
  @Describe('All rows of a usage report, as a file', ['text/csv'])
  async export(
    @Valid('query', usageExportQuery) query: z.infer<typeof usageExportQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
    @Res() response: Response,
  ): Promise<void> {
    const usage = await this.client.ask(
      'seriesUsage',
      { sort: 'date', ...query, limit: MAX_USAGE_ROWS },
      caller,
      signal,
    );
    await sendTable(response, 'csv', usageCsv(usage), `usage-${query.by}-${usage.period}-${usage.periods[0].date}`);
  }
}
