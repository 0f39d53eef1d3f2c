import { Module } from '@nestjs/common';
import { ActivityClient } from './activity-client.js';
import { AggregationsController } from './aggregations.controller.js';
import { ContactsController } from './contacts.controller.js';
import { HostActivityController } from './host-activity.controller.js';

@Module({
  controllers: [AggregationsController, HostActivityController, ContactsController],
  providers: [ActivityClient],
})
export class ActivityModule {}
