import { Module } from '@nestjs/common';
import { InterfacesModule } from '../interfaces/interfaces.module.js';
import { CategoriesService } from './categories.service.js';
import { DevicesService } from './devices.service.js';
import { GroupsService } from './groups.service.js';
import { LookupsService } from './lookups.service.js';
import { ReputationService } from './reputation.service.js';
import { SavedHostsService } from './saved-hosts.service.js';

/** What is known about hosts beyond their traffic, and what is kept of them. */
@Module({
  imports: [InterfacesModule],
  providers: [CategoriesService, DevicesService, GroupsService, LookupsService, ReputationService, SavedHostsService],
})
export class HostsModule {}
