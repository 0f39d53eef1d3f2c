import { Module } from '@nestjs/common';
import { HISTORIAN } from '../../../libs/contracts/traffic-queries.js';
import type { Options } from '../../../libs/options/options.js';
import { ensureDataDir } from '../../../libs/runtime/data-dir.js';
import type { Logger } from '../../../libs/runtime/logger.js';
import { dropPrivileges } from '../../../libs/runtime/privileges.js';
import type { RunningService } from '../../../libs/runtime/running-service.js';
import { requireSqlite } from '../../../libs/runtime/sqlite-module.js';
import { startQueryService } from '../../../libs/service/nest-app.js';
import { ActivityModule } from './activity/activity.module.js';
import { HistoricalModule } from './historical/historical.module.js';
import { RetentionModule } from './retention/retention.module.js';
import { SearchModule } from './search/search.module.js';
import { SeriesModule } from './series/series.module.js';
import { StoreModule } from './store/store.module.js';

@Module({ imports: [StoreModule, SearchModule, HistoricalModule, RetentionModule, SeriesModule, ActivityModule] })
class HistorianModule {}

export function startHistorian(options: Options, log: Logger): Promise<RunningService> {
  requireSqlite();
  dropPrivileges(options);
  ensureDataDir(options.dataDir);
  return startQueryService(HistorianModule, { service: 'historian', instance: HISTORIAN, options, log });
}
