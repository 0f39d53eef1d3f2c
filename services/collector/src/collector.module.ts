import { Module } from '@nestjs/common';
import { ActivityModule } from './activity/activity.module.js';
import { AlertsModule } from './alerts/alerts.module.js';
import { DiscoveryModule } from './discovery/discovery.module.js';
import { ExportersModule } from './exporters/exporters.module.js';
import { HostsModule } from './hosts/hosts.module.js';
import { IntakeModule } from './intake/intake.module.js';
import { InterfacesModule } from './interfaces/interfaces.module.js';
import { MergingModule } from './merging/merging.module.js';
import { TalkersModule } from './talkers/talkers.module.js';

/** Features attach to the interfaces in `onModuleInit`; intake starts after all of them, and stops before. */
@Module({
  imports: [
    InterfacesModule,
    HostsModule,
    TalkersModule,
    ExportersModule,
    ActivityModule,
    MergingModule,
    AlertsModule,
    IntakeModule,
    DiscoveryModule,
  ],
})
export class CollectorModule {}
