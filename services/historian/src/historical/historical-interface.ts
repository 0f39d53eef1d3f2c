import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { Activity, activitySummary } from '../../../../libs/activity/activity.js';
import { activityQueries } from '../../../../libs/activity/queries.js';
import type { ActivityQueries } from '../../../../libs/contracts/activity-queries.js';
import { HISTORICAL_NAME, type HistoricalCommands } from '../../../../libs/contracts/history-queries.js';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import { HISTORIAN, type PerInterface, type TrafficQueries } from '../../../../libs/contracts/traffic-queries.js';
import type { HistoricalLoad, InterfaceSummary } from '../../../../libs/contracts/traffic-views.js';
import { PackagedGeo } from '../../../../libs/geo/geo.js';
import { GroupStore } from '../../../../libs/groups/group-store.js';
import type { Options } from '../../../../libs/options/options.js';
import { DnsMode } from '../../../../libs/options/table/hosts.js';
import { HostLabels } from '../../../../libs/redis/host-labels.js';
import { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import type { QueryOf } from '../../../../libs/rpc/messages.js';
import { RpcServer } from '../../../../libs/rpc/rpc-server.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { Ticker } from '../../../../libs/service/ticker.js';
import { LOG, OPTIONS } from '../../../../libs/service/tokens.js';
import { TrafficModel } from '../../../../libs/traffic/model.js';
import { trafficQueries } from '../../../../libs/traffic/queries.js';
import { Jobs, type AddJob } from '../jobs/jobs.js';
import { HistorySearch } from '../search/history-search.js';
import { DamagedFiles } from '../store/damaged-files.js';
import { Load, NOTHING_LOADED, tooLarge } from './load.js';

const PUBLISH_MS = 1000;
/** Far above the ids of monitored interfaces, so that the first of those is 0 whichever service starts first. */
const PREFERRED_ID = 255;

/** The interface that shows a stored interval as if it were live. It exists with `-F`. */
@Injectable()
export class HistoricalInterface {
  private readonly ticker: Ticker;
  private readonly addJob: AddJob<string>;
  private model: TrafficModel;
  private load: Load | null = null;
  /** Names the job of a load that has not begun. */
  private queued: string | null = null;
  private labelsRevision: string | null | undefined;

  constructor(
    @Inject(HistorySearch) private readonly search: HistorySearch,
    @Inject(InterfaceRegistry) private readonly registry: InterfaceRegistry,
    @Inject(HostLabels) private readonly labels: HostLabels,
    @Inject(GroupStore) private readonly groups: GroupStore,
    @Inject(DamagedFiles) private readonly damaged: DamagedFiles,
    @Inject(PackagedGeo) private readonly geo: PackagedGeo,
    @Inject(OPTIONS) private readonly options: Options,
    @Inject(Jobs) jobs: Jobs,
    @Inject(RpcServer) server: RpcServer,
    @Inject(LOG) log: Logger,
  ) {
    this.model = this.newModel();
    this.ticker = new Ticker('publish the Historical interface', PUBLISH_MS, () => this.tick(), log);
    this.addJob = jobs.define('historical-load', (key, stopping) => this.runLoad(key, stopping));
    server.serve<PerInterface<TrafficQueries>>(trafficQueries(() => this.model));
    server.serve<PerInterface<ActivityQueries>>(activityQueries(() => this.model));
    server.serve<HistoricalCommands>({
      historicalLoad: (query, signal) => this.start(query, signal),
      historicalStatus: () => this.status,
      historicalCancel: () => this.cancel(),
    });
  }

  onApplicationBootstrap(): Promise<void> {
    return this.options.dumpFlows ? this.ticker.start() : this.registry.withdraw(HISTORIAN);
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.ticker.stop();
    await this.registry.withdraw(HISTORIAN).catch(() => {});
  }

  private get status(): HistoricalLoad {
    return this.load?.status ?? NOTHING_LOADED;
  }

  private newModel(): TrafficModel {
    const { maxNumFlows: maxFlows, maxNumHosts: maxHosts } = this.options;
    this.labelsRevision = undefined;
    const model = new TrafficModel({ geo: this.geo, clock: null, maxFlows, maxHosts });
    model.learnsDnsNames = this.options.dnsMode !== DnsMode.NONE;
    Activity.follow(model, { ...this.options, dumpTimeline: false });
    return model;
  }

  private async start(
    query: QueryOf<HistoricalCommands['historicalLoad']>,
    signal: AbortSignal,
  ): Promise<HistoricalLoad> {
    const { dumpFlows, maxNumFlows, dataDir } = this.options;
    if (!dumpFlows) throw new QueryError('conflict', 'there is no Historical interface; start wiretop with -F');
    const { flows, coverage } = await this.search.search('historyFlows', { ...query, scope: null, limit: 0 }, signal);
    if (flows > maxNumFlows) throw new QueryError('too-large', tooLarge(`flows (${flows})`, maxNumFlows, '-X'));
    const from = query.from ?? coverage.from;
    const to = query.to ?? coverage.to;
    if (from === null || to === null) throw new QueryError('not-found', `interface ${query.interface} has no history`);
    this.load?.cancel();
    this.model = this.newModel();
    this.load = new Load(this.model, dataDir, { source: query.interface, from, to: Math.max(from, to) });
    this.queued = randomUUID();
    await this.publishNow();
    return this.status;
  }

  private async cancel(): Promise<HistoricalLoad> {
    if (this.load?.isLoading) this.load.cancel();
    else [this.load, this.model] = [null, this.newModel()];
    await this.publishNow();
    return this.status;
  }

  private async runLoad(key: string, stopping: AbortSignal): Promise<void> {
    const { load } = this;
    // The job of a load that was replaced, or that a restart has lost.
    if (!load || key !== this.queued) return;
    this.queued = null;
    const cancel = (): void => load.cancel();
    stopping.addEventListener('abort', cancel);
    await load.run();
    stopping.removeEventListener('abort', cancel);
    for (const description of load.status.corruptFiles) this.damaged.note(description);
    // What a failed load has read is an arbitrary part of the interval.
    if (load === this.load && load.status.state === 'failed') this.model = this.newModel();
    if (!stopping.aborted) await this.publishNow();
  }

  /** A tick that is under way may have read the state before it changed. */
  private async publishNow(): Promise<void> {
    if (!this.options.dumpFlows) return;
    await this.ticker.run();
    await this.ticker.run();
  }

  private async tick(): Promise<void> {
    const { model } = this;
    const revision = await this.labels.revision();
    if (revision !== this.labelsRevision) {
      model.population.setLabels(await this.labels.all());
      if (model === this.model) this.labelsRevision = revision;
    }
    model.population.setGroups((await this.groups.current()).index);
    const id = await this.registry.idOf(HISTORICAL_NAME, PREFERRED_ID);
    const { label } = await this.registry.settings(HISTORICAL_NAME);
    await this.registry.publish(HISTORIAN, [this.summary(id, label)]);
    // At every tick until it begins, since Redis may lose a job.
    if (this.queued) await this.addJob(this.queued, this.queued);
  }

  private summary(id: number, label: string | null): InterfaceSummary {
    const load = this.status;
    return {
      ...{ id, name: HISTORICAL_NAME, label, type: 'historical' },
      ...this.model.summary(),
      ...activitySummary(this.model),
      ...{ done: load.state === 'loaded', paused: false, sources: [], problems: load.error ? [load.error] : [], load },
    };
  }
}
