import { Controller, Get, Inject, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Registry } from 'prom-client';
import { Access } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { TrafficMetrics } from './traffic-metrics.js';

@Controller('metrics')
export class MetricsController {
  constructor(
    @Inject(Registry) private readonly registry: Registry,
    @Inject(TrafficMetrics) private readonly traffic: TrafficMetrics,
  ) {}

  /** Open to any user, so that Prometheus needs no administrator's token. */
  @Get()
  @Access('user')
  async scrape(@CurrentCaller() caller: Caller, @Res() response: Response): Promise<void> {
    const parts = await Promise.all([this.traffic.text(caller.scope), this.registry.metrics()]);
    response.type(this.registry.contentType).send(parts.join('\n'));
  }
}
