import { Inject, Module } from '@nestjs/common';
import { Activity } from '../../../../libs/activity/activity.js';
import { activityQueries } from '../../../../libs/activity/queries.js';
import type { ActivityQueries } from '../../../../libs/contracts/activity-queries.js';
import type { PerInterface } from '../../../../libs/contracts/traffic-queries.js';
import type { Options } from '../../../../libs/options/options.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Health } from '../../../../libs/service/health.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { HistoryFeed } from '../intake/history-feed.js';
import { IntakeModule } from '../intake/intake.module.js';
import { InterfacesModule } from '../interfaces/interfaces.module.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { LiveInterfaces } from '../interfaces/live-interfaces.js';
import { TimelineSender } from './timeline-sender.js';

const TICK_MS = 1000;
/** Timelines are saved every five minutes. */
const TICKS_PER_SAVE = 300;

/** Keeps timelines and aggregations for each interface, and answers for them. */
@Module({ imports: [InterfacesModule, IntakeModule] })
export class ActivityModule {
  private readonly activities = new Map<LiveInterface, Activity>();
  private readonly sender: TimelineSender;
  private readonly ticker: Ticker;
  private ticks = 0;

  constructor(
    @Inject(LiveInterfaces) interfaces: LiveInterfaces,
    @Inject(HistoryFeed) history: HistoryFeed,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(RpcServer) server: RpcServer,
    @Inject(Health) health: Health,
    @Inject(LOG) log: Logger,
  ) {
    this.sender = new TimelineSender(history, health);
    this.ticker = new Ticker('save timelines', TICK_MS, () => this.save(++this.ticks % TICKS_PER_SAVE === 0), log);
    for (const each of interfaces.all) this.follow(each);
    server.serve<PerInterface<ActivityQueries>>(activityQueries((id) => interfaces.get(id).model));

    const tables = [...this.activities.values()].flatMap(({ aggregations }) => aggregations ?? []);
    health.sums(
      () => tables,
      [
        ['aggregations', 'Aggregations in memory', ({ all }) => all.length],
        ['evicted_aggregations_total', 'Aggregations removed early to stay within -x', ({ evicted }) => evicted],
      ],
    );
  }

  onApplicationBootstrap(): void {
    if (this.options.dumpTimeline) void this.ticker.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.ticker.stop();
    this.save(true);
    await this.sender.close();
  }

  private follow(source: LiveInterface): void {
    const activity = Activity.follow(source.model, this.options);
    this.activities.set(source, activity);
    source.listeners.push({
      afterBatch: ({ report }) => report?.done && this.sender.send(source, activity.takeUnsent(true)),
    });
  }

  private save(all: boolean): void {
    for (const [source, activity] of this.activities) this.sender.send(source, activity.takeUnsent(all));
  }
}
