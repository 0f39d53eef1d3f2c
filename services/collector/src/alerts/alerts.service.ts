import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { ALERT_PREFIX, AlertStore } from '../../../../libs/alerts/alert-store.js';
import { AlertSettings } from '../../../../libs/alerts/settings-store.js';
import type { Options } from '../../../../libs/options/options.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { SnapshotsService } from '../interfaces/snapshots.service.js';
import { InterfaceWatch, type WatchSettings } from './interface-watch.js';

const TICK_MS = 1000;
/** Mutes run out, and scripts change ntopng's rules, without moving the revision. */
const REREAD_TICKS = 5;
/** The most that a crash loses of the rules' totals. */
const TOTALS_MS = 30_000;
/** Longer than any period. */
const TOTALS_KEEP_SECONDS = 2 * 86_400;

const totalsKey = (interfaceId: number): string => `${ALERT_PREFIX}totals:${interfaceId}`;

/** Puts a watch on each interface, and connects the watches to Redis. */
@Injectable()
export class AlertsService {
  readonly watches: InterfaceWatch[] = [];
  private readonly store: AlertStore;
  private readonly settingsStore: AlertSettings;
  private readonly tickers: Ticker[];
  private settings: WatchSettings | null = null;
  private revision: string | null = null;
  private ruleProblem: string | null = null;
  private reportedDrops = 0;
  private ticks = 0;

  constructor(
    @Inject(LiveInterfaces) private readonly interfaces: LiveInterfaces,
    @Inject(SnapshotsService) private readonly snapshots: SnapshotsService,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    this.store = new AlertStore(redis);
    this.settingsStore = new AlertSettings(redis);
    // Apart, so that the checks go on while Redis is away.
    this.tickers = [
      new Ticker('check for alerts', TICK_MS, () => this.check(), log),
      new Ticker('save alerts', TICK_MS, () => this.save(), log),
      new Ticker('read the alert settings', TICK_MS, async () => void (await this.readSettings()), log),
      new Ticker("save the alert rules' totals", TOTALS_MS, () => this.saveTotals(), log),
    ];
    health.sums(
      () => this.watches,
      [
        ['open_alerts', 'Alerts that are open', ({ book }) => book.size],
        ['dropped_findings_total', 'Findings that found too many alerts open', ({ book }) => book.counts.dropped],
        ['muted_findings_total', 'Findings that a mute covered', ({ book }) => book.counts.muted],
        ['unchecked_events_total', 'Events that an alert check had no room to count', ({ untracked }) => untracked],
      ],
    );
    health.warn(() => this.ruleProblem);
  }

  async onModuleInit(): Promise<void> {
    const stored = await this.store.all();
    const storedOn = (id: number): typeof stored => stored.filter((alert) => alert.interface === id);
    if (this.options.disableAlerts) {
      const own = this.interfaces.all.flatMap(({ id }) => storedOn(id)).filter(({ closed }) => closed === null);
      return this.store.save(own.map((alert) => ({ alert: { ...alert, closed: alert.last }, isNew: false })));
    }
    const settings = await this.readSettings();
    for (const target of this.interfaces.all) {
      const totals = JSON.parse((await this.redis.get(totalsKey(target.id))) ?? '{}');
      // Saved before the interface says that it is done. The ticker tries again if that fails.
      const watch = new InterfaceWatch(target, totals, () => void this.save().catch(() => {}));
      watch.restore(storedOn(target.id), settings.rules);
      watch.configure(settings, this.snapshots.preferences);
      this.watches.push(watch);
    }
    await Promise.all(this.tickers.map((ticker) => ticker.start()));
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all(this.tickers.map((ticker) => ticker.stop()));
    await Promise.allSettled([this.save(), this.saveTotals()]);
  }

  private check(): void {
    for (const watch of this.watches) {
      if (this.settings) watch.configure(this.settings, this.snapshots.preferences);
      watch.tick();
    }
  }

  private async save(): Promise<void> {
    const drops = this.watches.reduce((total, { book }) => total + book.counts.dropped, 0) - this.reportedDrops;
    this.reportedDrops += drops;
    await Promise.all([
      ...this.watches.map(({ book }) => book.save((changes) => this.store.save(changes))),
      this.store.countLoss('dropped', drops).catch(() => (this.reportedDrops -= drops)),
    ]);
  }

  private async saveTotals(): Promise<void> {
    for (const { target, thresholds } of this.watches) {
      const totals = target.isRecording || thresholds.isEmpty ? null : thresholds.save();
      if (totals) await this.redis.set(totalsKey(target.id), JSON.stringify(totals), 'EX', TOTALS_KEEP_SECONDS);
    }
  }

  private async readSettings(): Promise<WatchSettings> {
    const store = this.settingsStore;
    const revision = await store.revision();
    if (this.settings && revision === this.revision && ++this.ticks % REREAD_TICKS !== 0) return this.settings;
    const [own, ntopng, mutes, limits] = await Promise.all([
      store.rules.all(),
      store.ntopngRules.read(),
      store.activeMutes(),
      store.limits(),
    ]);
    const settings = { rules: [...own, ...ntopng.rules], mutes, limits };
    this.revision = revision;
    this.ruleProblem = ntopng.problems[0] ?? null;
    if (!this.settings || JSON.stringify(settings) !== JSON.stringify(this.settings)) this.settings = settings;
    return this.settings;
  }
}
