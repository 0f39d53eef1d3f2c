import { Inject, Module } from '@nestjs/common';
import type { Options } from '../../../../libs/options/options.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import { Health } from '../../../../libs/service/health.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { Jobs } from '../jobs/jobs.js';
import { JobsModule } from '../jobs/jobs.module.js';
import { FlowStore } from '../store/flow-store.js';
import { StoreModule } from '../store/store.module.js';
import { prune } from './prune.js';

const INTERVAL_MS = 60_000;

/** With `-F`, keeps the files of flows within their age and size limits. */
@Module({ imports: [JobsModule, StoreModule] })
export class RetentionModule {
  private removedFiles = 0;
  private keptBytes = 0;
  private failure: string | null = null;

  constructor(
    @Inject(FlowStore) private readonly store: FlowStore,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(Jobs) jobs: Jobs,
    @Inject(Health) health: Health,
  ) {
    if (!options.dumpFlows) return;
    jobs.repeat('flow-retention', INTERVAL_MS, (stopping) => this.apply(stopping));
    health.warn(() => this.failure && `old history cannot be removed: ${this.failure}`);
    health.figure('flow_files_bytes', 'Disk space that the files of flows take.', () => this.keptBytes);
    health.figure('removed_files_total', 'Files of flows that retention removed.', () => this.removedFiles);
  }

  private async apply(stopping: AbortSignal): Promise<void> {
    try {
      const pruned = await prune({ ...this.options, isOpen: (path) => this.store.isOpen(path) }, stopping);
      this.removedFiles += pruned.removedFiles;
      this.keptBytes = pruned.keptBytes;
      this.failure = null;
    } catch (error) {
      this.failure = messageOf(error);
      throw error;
    }
  }
}
