import { Controller, Get, Inject } from '@nestjs/common';
import type { z } from 'zod';
import {
  seriesSchema,
  talkersSchema,
  topSeriesSchema,
  type Series,
  type Talkers,
  type TopSeries,
} from '../../../../libs/contracts/series-views.js';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { ClientGone } from '../http/client-gone.js';
import { Describe, Valid } from '../http/valid.js';
import { SeriesClient } from './series-client.js';
import { seriesQuery, talkersQuery, topQuery } from './series-schemas.js';

@Controller('api/v1/series')
@Access('user')
export class SeriesController {
  constructor(@Inject(SeriesClient) private readonly client: SeriesClient) {}

  @Get()
  @Describe('The rates over time of an interface, application, local network or local host', seriesSchema)
  one(
    @Valid('query', seriesQuery) query: z.infer<typeof seriesQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<Series> {
    return this.client.ask('series', query, caller, signal);
  }

  @Get('top')
  @Describe('The rates over time of the largest applications, hosts or networks, and "other"', topSeriesSchema)
  top(
    @Valid('query', topQuery) query: z.infer<typeof topQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<TopSeries> {
    return this.client.ask('seriesTop', query, caller, signal);
  }

  @Get('talkers')
  @Describe('The local and remote hosts that moved the most in a minute', talkersSchema)
  talkers(
    @Valid('query', talkersQuery) query: z.infer<typeof talkersQuery>,
    @CurrentCaller() caller: Caller,
    @ClientGone() signal: AbortSignal,
  ): Promise<Talkers> {
    return this.client.ask('seriesTalkers', query, caller, signal);
  }
}
