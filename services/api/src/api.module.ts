import { Module } from '@nestjs/common';
import { AccountsModule } from './accounts/accounts.module.js';
import { ActivityModule } from './activity/activity.module.js';
import { AlertsModule } from './alerts/alerts.module.js';
import { AuthModule } from './auth/auth.module.js';
import { ExportModule } from './export/export.module.js';
import { ExportersModule } from './exporters/exporters.module.js';
import { FilesModule } from './files/files.module.js';
import { HistoryModule } from './history/history.module.js';
import { HostsModule } from './hosts/hosts.module.js';
import { HttpModule } from './http/http.module.js';
import { LuaModule } from './lua/lua.module.js';
import { MetricsModule } from './metrics/metrics.module.js';
import { OpenApiModule } from './openapi/openapi.module.js';
import { SeriesModule } from './series/series.module.js';
import { SystemModule } from './system/system.module.js';
import { TrafficModule } from './traffic/traffic.module.js';

/** Routes match in this order: AuthModule's /lua/logout.lua comes before the scripts, and FilesModule takes the rest. */
@Module({
  imports: [
    HttpModule,
    AuthModule,
    SystemModule,
    AccountsModule,
    TrafficModule,
    ExportersModule,
    HostsModule,
    ActivityModule,
    MetricsModule,
    OpenApiModule,
    HistoryModule,
    SeriesModule,
    AlertsModule,
    ExportModule,
    LuaModule,
    FilesModule,
  ],
})
export class ApiModule {}
