import { Module } from '@nestjs/common';
import { FilterFieldsController } from './filter-fields.controller.js';
import { HistoricalController } from './historical.controller.js';
import { HistoryClient } from './history-client.js';
import { HistoryController } from './history.controller.js';

@Module({
  controllers: [HistoryController, HistoricalController, FilterFieldsController],
  providers: [HistoryClient],
  exports: [HistoryClient],
})
export class HistoryModule {}
