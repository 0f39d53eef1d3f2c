import { Module } from '@nestjs/common';
import { HistoryModule } from '../history/history.module.js';
import { SeriesClient } from './series-client.js';
import { SeriesController } from './series.controller.js';
import { UsageController } from './usage.controller.js';

@Module({ imports: [HistoryModule], controllers: [SeriesController, UsageController], providers: [SeriesClient] })
export class SeriesModule {}
