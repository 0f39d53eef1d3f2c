import { Inject, Injectable } from '@nestjs/common';
import type { HistoryQueries } from '../../../../libs/contracts/history-queries.js';
import { GroupStore } from '../../../../libs/groups/group-store.js';
import type { Options } from '../../../../libs/options/options.js';
import { HostLabels } from '../../../../libs/redis/host-labels.js';
import type { QueryOf, ResultOf } from '../../../../libs/rpc/messages.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import { OPTIONS } from '../../../../libs/service/tokens.js';
import { Intake } from '../intake/intake.js';
import { DamagedFiles } from '../store/damaged-files.js';
import { SearchPool } from './search-pool.js';
import type { Searches } from './searches.js';

type Covered = 'historyFlows' | 'historyGroups' | 'historyHosts';

/** Answers the queries about stored flows. */
@Injectable()
export class HistorySearch {
  private readonly pool = new SearchPool();

  constructor(
    @Inject(Intake) private readonly intake: Intake,
    @Inject(GroupStore) private readonly groups: GroupStore,
    @Inject(HostLabels) private readonly labels: HostLabels,
    @Inject(DamagedFiles) private readonly damaged: DamagedFiles,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(RpcServer) server: RpcServer,
  ) {
    server.serve<HistoryQueries>({
      historyFlows: (query, signal) => this.search('historyFlows', query, signal),
      historyGroups: (query, signal) => this.search('historyGroups', query, signal),
      historyHosts: (query, signal) => this.search('historyHosts', query, signal),
      historyScan: (query, signal) => this.run('historyScan', query, signal),
      historyExtent: async (query, signal) => {
        await intake.caughtUp();
        return {
          recording: options.dumpFlows,
          retention: { days: options.historyDays, bytes: options.historySize },
          interfaces: await this.run('storedInterfaces', query, signal),
        };
      },
    });
  }

  /** Waits for what is already in the stream, so that a client that has seen `done` reads all of a file. */
  async search<Name extends Covered>(
    method: Name,
    query: QueryOf<Searches[Name]>,
    signal: AbortSignal,
  ): Promise<ResultOf<Searches[Name]>> {
    const pending = !(await this.intake.caughtUp());
    const result = await this.run(method, query, signal);
    const { coverage } = result as ResultOf<Searches[Covered]>;
    coverage.pending = pending;
    for (const description of coverage.corruptFiles) this.damaged.note(description);
    return result;
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.pool.close();
  }

  private async run<Name extends keyof Searches>(
    method: Name,
    query: QueryOf<Searches[Name]>,
    signal: AbortSignal,
  ): Promise<ResultOf<Searches[Name]>> {
    const [labels, { list: groups }] = await Promise.all([this.labels.all(), this.groups.current()]);
    const request = { method, query, dataDir: this.options.dataDir, labels, groups };
    return (await this.pool.run(request, signal)) as ResultOf<Searches[Name]>;
  }
}
