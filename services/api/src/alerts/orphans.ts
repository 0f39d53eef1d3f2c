import { Inject, Injectable } from '@nestjs/common';
import { AlertStore } from '../../../../libs/alerts/alert-store.js';
import { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG } from '../../../../libs/service/tokens.js';

/** Longer than a collector takes to restart. */
const INTERVAL_MS = 600_000;

/** Closes the alerts of interfaces that are no longer monitored, which no collector ever would. */
@Injectable()
export class Orphans {
  private readonly ticker: Ticker;
  private suspects = new Set<string>();

  constructor(
    @Inject(AlertStore) private readonly store: AlertStore,
    @Inject(InterfaceRegistry) private readonly registry: InterfaceRegistry,
    @Inject(LOG) log: Logger,
  ) {
    this.ticker = new Ticker('close the alerts of former interfaces', INTERVAL_MS, () => this.check(), log);
  }

  start(): void {
    void this.ticker.start();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.ticker.stop();
  }

  /** An alert is closed when its interface is missing at two checks in a row. */
  async check(): Promise<void> {
    const monitored = new Set<number | null>((await this.registry.list()).map(({ summary }) => summary.id));
    const orphans = (await this.store.openAlerts()).filter((alert) => !monitored.has(alert.interface));
    const lost = orphans.filter(({ id }) => this.suspects.has(id));
    await this.store.save(lost.map((alert) => ({ alert: { ...alert, closed: alert.last }, isNew: false })));
    this.suspects = new Set(orphans.map(({ id }) => id));
  }
}
