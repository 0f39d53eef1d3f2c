import { Module } from '@nestjs/common';
import { FlowsController } from './flows.controller.js';
import { HostLabelsController } from './host-labels.controller.js';
import { HostsController } from './hosts.controller.js';
import { InterfacesController } from './interfaces.controller.js';
import { TrafficTables } from './traffic-tables.js';

@Module({
  controllers: [InterfacesController, FlowsController, HostsController, HostLabelsController],
  providers: [TrafficTables],
  exports: [TrafficTables],
})
export class TrafficModule {}
