import { Module } from '@nestjs/common';
import { GroupsController } from './groups.controller.js';
import { GroupsService } from './groups.service.js';
import { HostFactsController } from './host-facts.controller.js';

@Module({ controllers: [GroupsController, HostFactsController], providers: [GroupsService] })
export class HostsModule {}
