import { Module } from '@nestjs/common';
import { IntakeModule } from '../intake/intake.module.js';
import { StoreModule } from '../store/store.module.js';
import { HistorySearch } from './history-search.js';

@Module({ imports: [IntakeModule, StoreModule], providers: [HistorySearch], exports: [HistorySearch] })
export class SearchModule {}
