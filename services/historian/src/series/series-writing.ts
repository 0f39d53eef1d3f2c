import { existsSync } from 'node:fs';
import { Inject, Injectable } from '@nestjs/common';
import type { Options } from '../../../../libs/options/options.js';
import { PreferenceStore } from '../../../../libs/redis/preferences.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { IntakeConsumers } from '../intake/consumers.js';
import { Jobs } from '../jobs/jobs.js';
import { Retention } from './store/retention.js';
import { SeriesStore } from './store/series-store.js';

const RETENTION_INTERVAL_MS = 600_000;
const PREFERENCES_INTERVAL_MS = 1000;
/** How long the warning about the limit stays after traffic last met it. */
const FULL_SHOWN_MS = 600_000;

export const wallTime = (): number => Math.floor(Date.now() / 1000);

/** Feeds the store from intake, and keeps it within its limits. */
@Injectable()
export class SeriesWriting {
  private readonly store: SeriesStore;
  private readonly preferences: Ticker;
  private removedHosts = 0;
  private retentionFailure: string | null = null;
  private full = { refusals: 0, at: -Infinity };

  constructor(
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(IntakeConsumers) consumers: IntakeConsumers,
    @Inject(PreferenceStore) preferences: PreferenceStore,
    @Inject(Jobs) jobs: Jobs,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    this.store = new SeriesStore({ dataDir: options.dataDir, maxHosts: options.seriesHosts, now: wallTime });
    consumers.register(this.store);
    const refresh = async (): Promise<void> => void (this.store.preferences = await preferences.read());
    this.preferences = new Ticker('read the preferences', PREFERENCES_INTERVAL_MS, refresh, log);
    jobs.repeat('series-retention', RETENTION_INTERVAL_MS, (stopping) => this.applyRetention(stopping));

    health.warn(() => this.retentionFailure && `old time series cannot be removed: ${this.retentionFailure}`);
    health.warn(() => this.limitProblem());
    health.warn(() => {
      const damaged = this.store.setAside.filter((path) => existsSync(path));
      return damaged.length > 0 ? `damaged time series were moved to ${damaged.join(', ')}` : null;
    });
    health.figure('series_refusals_total', 'Records counted as "other" for lack of room.', () => this.store.refusals);
    health.figure('series_removed_hosts_total', 'Idle hosts whose series made room.', () => this.removedHosts);
  }

  /** Before intake starts, so that its first entries obey the preferences too. */
  onModuleInit(): Promise<void> {
    return this.preferences.start();
  }

  async onApplicationShutdown(): Promise<void> {
    this.store.rollback();
    await this.preferences.stop();
  }

  private async applyRetention(stopping: AbortSignal): Promise<void> {
    let failure: string | null = null;
    for (const id of this.store.interfaceIds()) {
      if (stopping.aborted) return;
      try {
        this.removedHosts += await new Retention(this.store, id, this.options.seriesDays, stopping).apply();
      } catch (error) {
        failure = messageOf(error);
      }
    }
    this.retentionFailure = failure;
  }

  private limitProblem(): string | null {
    const { refusals } = this.store;
    if (refusals > this.full.refusals) this.full = { refusals, at: performance.now() };
    if (performance.now() - this.full.at > FULL_SHOWN_MS) return null;
    return `time series are at their limit, so new hosts or applications count as "other"; raise --series-hosts or narrow -m`;
  }
}
