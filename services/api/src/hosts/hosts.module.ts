import { Module } from '@nestjs/common';
import { TrafficModule } from '../traffic/traffic.module.js';
import { GroupsController } from './groups.controller.js';
import { GroupsService } from './groups.service.js';
import { HostFactsController } from './host-facts.controller.js';

@Module({ imports: [TrafficModule], controllers: [GroupsController, HostFactsController], providers: [GroupsService] })
export class HostsModule {}
