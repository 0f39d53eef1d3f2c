import { Inject, Module } from '@nestjs/common';
import type { MergeQueries } from '../../../../libs/contracts/merged-view.js';
import type { PerInterface } from '../../../../libs/contracts/traffic-queries.js';
import { partQueries } from '../../../../libs/merge/part-queries.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import { InterfacesModule } from '../interfaces/interfaces.module.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';

/** Answers what an api needs to merge this collector's interfaces with those of others. */
@Module({ imports: [InterfacesModule] })
export class MergingModule {
  constructor(@Inject(LiveInterfaces) interfaces: LiveInterfaces, @Inject(RpcServer) server: RpcServer) {
    server.serve<PerInterface<MergeQueries>>(partQueries((id) => interfaces.get(id).model));
  }
}
