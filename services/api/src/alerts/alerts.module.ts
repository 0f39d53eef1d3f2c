import { Inject, Module } from '@nestjs/common';
import { Redis } from 'ioredis';
import { AlertStore } from '../../../../libs/alerts/alert-store.js';
import { AlertSettings } from '../../../../libs/alerts/settings-store.js';
import { AlertList } from './alert-list.js';
import { AlertsController } from './alerts.controller.js';
import { Courier } from './delivery/courier.js';
import { DeliveryLog } from './delivery/delivery-log.js';
import { DeliveryService } from './delivery/delivery.service.js';
import { MutesController } from './mutes.controller.js';
import { Orphans } from './orphans.js';
import { RecipientsController } from './recipients.controller.js';
import { RulesController } from './rules.controller.js';

@Module({
  controllers: [AlertsController, RulesController, MutesController, RecipientsController],
  providers: [
    { provide: AlertStore, inject: [Redis], useFactory: (redis: Redis) => new AlertStore(redis) },
    { provide: AlertSettings, inject: [Redis], useFactory: (redis: Redis) => new AlertSettings(redis) },
    AlertList,
    Courier,
    DeliveryLog,
    DeliveryService,
    Orphans,
  ],
  exports: [AlertList],
})
export class AlertsModule {
  constructor(
    @Inject(Redis) private readonly redis: Redis,
    @Inject(Orphans) private readonly orphans: Orphans,
  ) {}

  /** The api starts without waiting for Redis. */
  onApplicationBootstrap(): void {
    if (this.redis.status === 'ready') this.orphans.start();
    else this.redis.once('ready', () => this.orphans.start());
  }
}
