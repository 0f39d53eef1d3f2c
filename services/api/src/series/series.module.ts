import { Module } from '@nestjs/common';
import { HistoryClient } from '../history/history-client.js';
import { SeriesClient } from './series-client.js';
import { SeriesController } from './series.controller.js';
import { UsageController } from './usage.controller.js';

@Module({ controllers: [SeriesController, UsageController], providers: [HistoryClient, SeriesClient] })
export class SeriesModule {}
