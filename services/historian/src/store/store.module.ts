import { Module } from '@nestjs/common';
import { PackagedGeo } from '../../../../libs/geo/geo.js';
import type { Options } from '../../../../libs/options/options.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { IntakeModule } from '../intake/intake.module.js';
import { DamagedFiles } from './damaged-files.js';
import { FlowDump } from './flow-dump.js';
import { FlowStore } from './flow-store.js';

function newStore({ dataDir, jsonLabels, dnsMode }: Options, geo: PackagedGeo, damaged: DamagedFiles): FlowStore {
  return new FlowStore({ dataDir, jsonLabels, dnsMode, geo, onSetAside: (description) => damaged.note(description) });
}

@Module({
  imports: [IntakeModule],
  providers: [
    {
      provide: PackagedGeo,
      useFactory: (options: Options) => new PackagedGeo(options.cityDatabase),
      inject: [OPTIONS],
    },
    DamagedFiles,
    FlowDump,
    { provide: FlowStore, useFactory: newStore, inject: [OPTIONS, PackagedGeo, DamagedFiles] },
  ],
  exports: [PackagedGeo, DamagedFiles, FlowStore],
})
export class StoreModule {}
