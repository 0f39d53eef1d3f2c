import { existsSync } from 'node:fs';
import { Inject, Injectable } from '@nestjs/common';
import type { Options } from '../../../../libs/options/options.js';
import { PreferenceStore } from '../../../../libs/redis/preferences.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { IntakeConsumers } from '../intake/consumers.js';
import { Jobs } from '../jobs/jobs.js';
import { WriterThread } from './store/writer-thread.js';

const RETENTION_INTERVAL_MS = 600_000;
const PREFERENCES_INTERVAL_MS = 1000;
/** How long the warning about a limit stays after it was last met. */
const LIMIT_SHOWN_MS = 600_000;

const NO_ROOM =
  'time series are at their limit, so new hosts or applications count as "other"; raise --series-hosts or narrow -m';
const TOO_LARGE = 'time series are at their size limit, so their oldest days were removed; raise --series-size';

/** A check that gives `problem` for a while after `count` has risen. */
function whileRising(count: () => number, problem: string): () => string | null {
  let last = { count: 0, at: -Infinity };
  return () => {
    if (count() > last.count) last = { count: count(), at: performance.now() };
    return performance.now() - last.at > LIMIT_SHOWN_MS ? null : problem;
  };
}

/** Feeds the series from intake, and keeps them within their limits. */
@Injectable()
export class SeriesWriting {
  private readonly writer: WriterThread;
  private readonly preferences: Ticker;
  private readonly removed = { hosts: 0, days: 0 };
  private retentionFailure: string | null = null;

  constructor(
    @Inject(OPTIONS) { dataDir, seriesHosts, seriesDays, seriesSize }: Options,
    @Inject(IntakeConsumers) consumers: IntakeConsumers,
    @Inject(PreferenceStore) preferences: PreferenceStore,
    @Inject(Jobs) jobs: Jobs,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    const writer = new WriterThread({ dataDir, maxHosts: seriesHosts, keptDays: seriesDays, maxBytes: seriesSize });
    this.writer = writer;
    consumers.registerThread(writer);
    const refresh = async (): Promise<void> => void (writer.preferences = await preferences.read());
    this.preferences = new Ticker('read the preferences', PREFERENCES_INTERVAL_MS, refresh, log);
    jobs.repeat('series-retention', RETENTION_INTERVAL_MS, (stopping) => this.applyRetention(stopping));

    const refusals = (): number => writer.status.refusals;
    const removedDays = (): number => this.removed.days;
    health.warn(() => this.retentionFailure && `old time series cannot be removed: ${this.retentionFailure}`);
    health.warn(whileRising(refusals, NO_ROOM));
    health.warn(whileRising(removedDays, TOO_LARGE));
    health.warn(() => {
      const damaged = writer.status.setAside.filter((path) => existsSync(path));
      return damaged.length > 0 ? `damaged time series were moved to ${damaged.join(', ')}` : null;
    });
    health.figure('series_refusals_total', 'Records counted as "other" for lack of room.', refusals);
    health.figure('series_removed_hosts_total', 'Idle hosts whose series made room.', () => this.removed.hosts);
    health.figure('series_removed_days_total', 'Days of series that were removed for their size.', removedDays);
  }

  /** Before intake starts, so that its first entries obey the preferences too. */
  onModuleInit(): Promise<void> {
    return this.preferences.start();
  }

  async onApplicationShutdown(): Promise<void> {
    await this.writer.close();
    await this.preferences.stop();
  }

  private async applyRetention(stopping: AbortSignal): Promise<void> {
    const { hosts, days, failure } = await this.writer.retain(stopping);
    this.removed.hosts += hosts;
    this.removed.days += days;
    this.retentionFailure = failure;
  }
}
