import { Module } from '@nestjs/common';
import { Redis } from 'ioredis';
import type { Options } from '../../../../libs/options/options.js';
import { whenReady } from '../../../../libs/redis/connection.js';
import { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { LiveInterfaces } from './live-interfaces.js';
import { QueriesService } from './queries.service.js';
import { SnapshotsService } from './snapshots.service.js';

@Module({
  providers: [
    {
      provide: LiveInterfaces,
      inject: [OPTIONS, InterfaceRegistry, Redis],
      useFactory: async (options: Options, registry: InterfaceRegistry, redis: Redis) => {
        await whenReady(redis);
        return LiveInterfaces.create(options, registry);
      },
    },
    SnapshotsService,
    QueriesService,
  ],
  exports: [LiveInterfaces, SnapshotsService],
})
export class InterfacesModule {}
