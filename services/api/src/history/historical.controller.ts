import { Controller, Delete, Get, HttpCode, HttpStatus, Inject, Post } from '@nestjs/common';
import type { z } from 'zod';
import { historicalLoadSchema, type HistoricalLoad } from '../../../../libs/contracts/traffic-views.js';
import { Access } from '../auth/access.js';
import { ClientGone } from '../http/client-gone.js';
import { Describe, Valid } from '../http/valid.js';
import { HistoryClient } from './history-client.js';
import { intervalSchema } from './history-schemas.js';

/** All users share the one Historical interface, so only administrators change what it shows. */
@Controller('api/v1/historical')
export class HistoricalController {
  constructor(@Inject(HistoryClient) private readonly history: HistoryClient) {}

  @Get()
  @Access('user')
  @Describe('What the Historical interface has loaded, or how far its load has come', historicalLoadSchema)
  status(@ClientGone() signal: AbortSignal): Promise<HistoricalLoad> {
    return this.history.until(signal)('historicalStatus', {});
  }

  @Post()
  @Access('admin')
  @HttpCode(HttpStatus.ACCEPTED)
  @Describe('Clears the Historical interface and starts to load an interval into it', historicalLoadSchema)
  async load(
    @Valid('body', intervalSchema) interval: z.infer<typeof intervalSchema>,
    @ClientGone() signal: AbortSignal,
  ): Promise<HistoricalLoad> {
    const source = await this.history.interfaceId(interval.interface, signal);
    return this.history.until(signal)('historicalLoad', { ...interval, interface: source });
  }

  @Delete()
  @Access('admin')
  @Describe('Cancels the running load; with none running, empties the Historical interface', historicalLoadSchema)
  cancel(@ClientGone() signal: AbortSignal): Promise<HistoricalLoad> {
    return this.history.until(signal)('historicalCancel', {});
  }
}
