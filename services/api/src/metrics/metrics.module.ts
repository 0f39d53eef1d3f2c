import { Module } from '@nestjs/common';
import { MetricsController } from './metrics.controller.js';
import { TrafficMetrics } from './traffic-metrics.js';

@Module({ controllers: [MetricsController], providers: [TrafficMetrics] })
export class MetricsModule {}
