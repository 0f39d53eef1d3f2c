import { Inject, Injectable } from '@nestjs/common';
import { Health } from '../../../../libs/service/health.js';
import { IntakeConsumers, type IntakeConsumer, type IntakeEntry } from '../intake/consumers.js';
import type { Options } from '../../../../libs/options/options.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { FlowStore } from './flow-store.js';

/** A file that gets nothing for this long is closed. */
const IDLE_MS = 15_000;

/** With `-F`, stores the slices that intake hands over. */
@Injectable()
export class FlowDump implements IntakeConsumer {
  private uncommitted = 0;
  private committed = 0;

  constructor(
    @Inject(FlowStore) private readonly store: FlowStore,
    @Inject(IntakeConsumers) consumers: IntakeConsumers,
    @Inject(OPTIONS) options: Options,
    @Inject(Health) health: Health,
  ) {
    if (options.dumpFlows) consumers.register(this);
    health.figure('stored_flows_total', 'Rows written to the files of flows.', () => this.committed);
  }

  accept(entry: IntakeEntry): void {
    if (entry.kind === 'batch') this.uncommitted += this.store.add({ ...entry, feed: entry.batch.source });
  }

  commit(): void {
    this.store.commit();
    this.committed += this.uncommitted;
    this.uncommitted = 0;
    this.store.close(IDLE_MS);
  }

  rollback(): void {
    this.uncommitted = 0;
    this.store.close();
  }

  onApplicationShutdown(): void {
    this.store.close();
  }
}
