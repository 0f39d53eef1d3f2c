import { Activity, activitySummary } from '../../../../libs/activity/activity.js';
import type { InterfaceSummary, SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import type { Batch, SourceInfo } from '../../../../libs/flow/batch.js';
import type { Geo } from '../../../../libs/geo/geo.js';
import { canonicalAddress } from '../../../../libs/net/ip.js';
import { effectiveLocalNetworks, LocalNetworks } from '../../../../libs/net/local-networks.js';
import type { Options } from '../../../../libs/options/options.js';
import type { EntryHeader } from '../../../../libs/redis/history-stream.js';
import type { InterfaceSettings } from '../../../../libs/redis/interface-registry.js';
import type { Feed } from '../../../../libs/traffic/flow.js';
import { TrafficModel } from '../../../../libs/traffic/model.js';
import type { IdleTimes } from '../../../../libs/traffic/population.js';
import { isReversed } from '../../../../libs/transport/address.js';
import type { ZmqSource } from './collector-sources.js';

/** More than a site has; it bounds what probes can make the collector hold. */
const MAX_OWN_NETWORKS = 1024;

/** Something that delivers records to an interface. */
export interface Supplier {
  statuses(): SourceStatus[];
}

/** Follows the batches of an interface, whatever their format on the wire. */
export interface BatchListener {
  /** Before the batch is added to the model. */
  beforeBatch?(batch: Batch): void;
  afterBatch?(batch: Batch): void;
}

/** One `-i` of the collector: its traffic model, and what is known of the probes that feed it. */
export class LiveInterface {
  readonly model: TrafficModel;
  readonly suppliers: Supplier[] = [];
  readonly listeners: BatchListener[] = [];
  /** They change a batch's records before it is shown and stored, and say whether they did. */
  readonly editors: ((batch: Batch) => boolean)[] = [];
  /** Names the run of the probe that was last heard from. */
  stream: string | null = null;
  settings: InterfaceSettings = { label: null, paused: false };
  /** What its probe calls its source, if it has one probe. */
  announcedName: string | null = null;
  /** The name on show; `source.name` is the one that its id is kept under. */
  name: string;
  /** Its file is in history already, from an earlier run. */
  isRepeat = false;
  /** One probe feeds it directly, so it takes that probe's name and kind. */
  hasOneProbe: boolean;
  private type: InterfaceSummary['type'] = 'zmq';
  /** Null until a probe has said. */
  private expires: boolean | null = null;
  private readonly ownNetworks = new Set<string>();

  constructor(
    readonly id: number,
    readonly source: ZmqSource,
    private readonly options: Options,
    geo: Geo,
  ) {
    this.name = source.name;
    const [first, ...others] = source.endpoints;
    this.hasOneProbe = others.length === 0 && !isReversed(first) && !first.startsWith('dns:');
    const limits = { maxFlows: options.maxNumFlows, maxHosts: options.maxNumHosts };
    this.model = new TrafficModel({ ...limits, geo, clock: () => Date.now() / 1000 });
    this.updateLocalNetworks();
  }

  /** It shows a capture file, by packet time. */
  get isRecording(): boolean {
    return this.type === 'file';
  }

  /** Names this reading of a capture file; null for live traffic. */
  get reading(): string | null {
    return this.isRecording ? this.stream : null;
  }

  /** Call it before `add`. If it returns true, the batch no longer matches the bytes that it came in. */
  edit(batch: Batch): boolean {
    return this.editors.filter((edit) => edit(batch)).length > 0;
  }

  /** Takes note of what a probe says about itself. */
  meet(info: SourceInfo): void {
    if (this.hasOneProbe) {
      this.announcedName = info.site ? `${info.site}:${info.name}` : info.name;
      if (info.type === 'file' && !this.isRecording) this.model.usePacketTime();
      if (!this.isRecording) this.type = info.type;
    }
    this.expires = info.expires || (!this.hasOneProbe && this.expires === true);
    const added = info.networks.filter((network) => !this.ownNetworks.has(network));
    if (added.length === 0 || this.ownNetworks.size + added.length > MAX_OWN_NETWORKS) return;
    for (const network of added) {
      this.ownNetworks.add(network);
      const address = canonicalAddress(network.split('/')[0]);
      if (address) this.model.systemAddresses.add(address);
    }
    this.updateLocalNetworks();
  }

  /** Adds a batch to the live view, unless that is paused. `skew` is the seconds by which its probe's clock is ahead. */
  add(batch: Batch, feed: Feed, skew: number): void {
    this.meet(batch.source);
    if (this.settings.paused) return;
    for (const listener of this.listeners) listener.beforeBatch?.(batch);
    const { type } = batch.source;
    this.model.addUpdates(batch.records, { feed, ownSpans: type === 'netflow' || type === 'zmq' });
    if (batch.report) this.model.addReport(batch.report, this.isRecording ? 0 : skew);
    for (const listener of this.listeners) listener.afterBatch?.(batch);
  }

  tick(idle: IdleTimes): void {
    const ages = this.expires !== false && !this.settings.paused;
    this.model.tick(ages ? idle : null);
    if (ages) Activity.of(this.model)?.aggregations?.expire(this.model.time, idle);
  }

  entryHeader(kind: EntryHeader['kind']): EntryHeader {
    const localNetworks = this.model.population.localNetworks.list;
    return { interfaceId: this.id, interfaceName: this.name, localNetworks, kind };
  }

  summary(): InterfaceSummary {
    const sources = this.suppliers.flatMap((supplier) => supplier.statuses());
    const whose = (source: SourceStatus): string => (sources.length > 1 ? `${source.probe ?? source.endpoint}: ` : '');
    return {
      id: this.id,
      name: this.name,
      type: this.type,
      ...this.model.summary(),
      ...activitySummary(this.model),
      done: sources.length > 0 && sources.every((source) => source.state === 'done'),
      ...this.settings,
      sources,
      problems: sources.flatMap((source) => source.problems.map((problem) => whose(source) + problem)),
    };
  }

  private updateLocalNetworks(): void {
    const networks = effectiveLocalNetworks(this.options.localNetworks, [...this.ownNetworks]);
    this.model.population.setLocalNetworks(new LocalNetworks(networks));
  }
}
