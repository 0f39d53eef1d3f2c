import { Module } from '@nestjs/common';
import { JobsModule } from '../jobs/jobs.module.js';
import { SearchModule } from '../search/search.module.js';
import { StoreModule } from '../store/store.module.js';
import { HistoricalInterface } from './historical-interface.js';

@Module({ imports: [JobsModule, SearchModule, StoreModule], providers: [HistoricalInterface] })
export class HistoricalModule {}
