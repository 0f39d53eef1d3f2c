import { Inject, Injectable } from '@nestjs/common';
import type { SeriesQueries, SeriesSource } from '../../../../libs/contracts/series-queries.js';
import { GroupStore } from '../../../../libs/groups/group-store.js';
import type { Options } from '../../../../libs/options/options.js';
import { HostLabels } from '../../../../libs/redis/host-labels.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { Intake } from '../intake/intake.js';
import { ReaderThread } from './read/reader-thread.js';
import { wallTime } from './store/schema.js';

/** How long a query waits for the entries that came before it. */
const CATCH_UP_MS = 3000;

/** An unknown TZ leaves Intl with no zone, or with "Etc/Unknown". */
function machineZone(): string {
  const zone = new Intl.DateTimeFormat().resolvedOptions().timeZone as string | undefined;
  return zone && zone !== 'Etc/Unknown' ? zone : 'UTC';
}

/** Answers the queries about time series and usage. */
@Injectable()
export class SeriesReading {
  private readonly thread = new ReaderThread();
  private readonly zone: string;

  constructor(
    @Inject(Intake) private readonly intake: Intake,
    @Inject(GroupStore) private readonly groups: GroupStore,
    @Inject(HostLabels) private readonly labels: HostLabels,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(RpcServer) server: RpcServer,
  ) {
    this.zone = options.reportTimeZone ?? machineZone();
    server.serve<SeriesQueries>({
      series: (query, signal) => this.ask('series', query, signal),
      seriesTop: (query, signal) => this.ask('seriesTop', query, signal),
      seriesTalkers: (query, signal) => this.ask('seriesTalkers', query, signal),
      seriesUsage: (query, signal) => this.ask('seriesUsage', query, signal),
    });
  }

  onApplicationShutdown(): Promise<void> {
    return this.thread.close();
  }

  private async ask(method: keyof SeriesQueries, query: SeriesSource, signal: AbortSignal): Promise<never> {
    const [labels, { list: groups }] = await Promise.all([
      this.labels.all(),
      this.groups.current(),
      this.intake.caughtUp(CATCH_UP_MS),
    ]);
    const question = { method, query, labels, groups, dataDir: this.options.dataDir, zone: this.zone, now: wallTime() };
    return this.thread.ask(question, signal) as Promise<never>;
  }
}
