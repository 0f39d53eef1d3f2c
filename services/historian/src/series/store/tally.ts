import type { Metrics } from '../../../../../libs/contracts/series-views.js';
import type { Batch, SourceType } from '../../../../../libs/flow/batch.js';
import { applicationOf, PERIOD_SECONDS, type FlowRecord, type FlowSide } from '../../../../../libs/flow/record.js';
import { hostKey } from '../../../../../libs/net/host-key.js';
import type { LocalNetwork, LocalNetworks } from '../../../../../libs/net/local-networks.js';
import type { MinuteTalkers } from '../../../../../libs/redis/history-stream.js';
import type { Preferences } from '../../../../../libs/redis/preferences.js';
import { transportOf } from '../../../../../libs/traffic/host.js';
import { clampTime, type SlicesByPeriod } from '../../store/split.js';
import type { Catalogue, SeriesRef } from './catalogue.js';
import { alignDown, KIND } from './schema.js';

export type HostPreferences = Pick<Preferences, 'host_rrd_creation' | 'host_ndpi_rrd_creation'>;

export type Sums = Map<SeriesRef, Metrics>;

/** Observed seconds from `start` up to `end`. A silence of at most `bridge` seconds beside it is a zero, not a gap. */
export interface Span {
  start: number;
  end: number;
  bridge: number;
}

/** A capture reports each second, even when quiet. Files and exporters say nothing between their packets. */
const BRIDGE_SECONDS: Record<SourceType, number> = {
  live: 5,
  demo: 5,
  file: PERIOD_SECONDS,
  netflow: PERIOD_SECONDS,
  zmq: PERIOD_SECONDS,
};

const secondOf = (time: number): number => Math.floor(clampTime(time));

export function addTo<Key>(
  sums: Map<Key, Metrics>,
  key: Key,
  bytes: number,
  packets: number,
  sentBytes: number,
  receivedBytes: number,
): void {
  const sum = sums.get(key);
  if (!sum) return void sums.set(key, { bytes, packets, sentBytes, receivedBytes });
  sum.bytes += bytes;
  sum.packets += packets;
  sum.sentBytes += sentBytes;
  sum.receivedBytes += receivedBytes;
}

/** What one interface's entries add up to since the last commit. */
export class Tally {
  readonly entryIds: string[] = [];
  readonly seconds = new Map<number, Metrics>();
  readonly periods = new Map<number, Sums>();
  readonly spans: Span[] = [];
  readonly talkers: MinuteTalkers[] = [];
  /** The periods that got traffic without its seconds. */
  readonly importedPeriods = new Set<number>();
  clock: { time: number; running: boolean } | null = null;

  constructor(private readonly catalogue: Catalogue) {}

  addReport({ report, source }: Batch): void {
    if (!report) return;
    const frames = this.catalogue.unlisted(KIND.interface);
    for (const [time, packets, bytes] of report.seconds) {
      const second = secondOf(time);
      addTo(this.seconds, second, bytes, packets, 0, 0);
      addTo(this.sumsAt(second), frames, bytes, packets, 0, 0);
      this.observe(second, second + 1, source.type);
    }
    const running = source.type !== 'file' && !report.done;
    const now = secondOf(report.time);
    if (running && now > 0) this.observe(now, now + 1, source.type);
    this.clock = { time: now, running };
  }

  addSlices(slices: SlicesByPeriod, type: SourceType, networks: LocalNetworks, preferences: HostPreferences): void {
    for (const [period, records] of slices) {
      const sums = this.sumsAt(period);
      for (const record of records) this.addSlice(sums, record, networks, preferences);
      // An exporter's record can reach back to before its first report.
      if (type === 'netflow' || type === 'zmq') this.observeAll(records, type);
    }
  }

  /** Imported flows come with no reports, so the interface's own series is their sum. */
  addImported(slices: SlicesByPeriod, networks: LocalNetworks, preferences: HostPreferences): void {
    this.addSlices(slices, 'file', networks, preferences);
    const frames = this.catalogue.unlisted(KIND.interface);
    for (const [period, records] of slices) {
      const sums = this.sumsAt(period);
      for (const { client, server } of records) {
        addTo(sums, frames, client.bytes + server.bytes, client.packets + server.packets, 0, 0);
      }
      this.observeAll(records, 'file');
      this.importedPeriods.add(period);
    }
  }

  addTalkers(talkers: MinuteTalkers): void {
    this.talkers.push({ ...talkers, minute: secondOf(talkers.minute) });
    for (const { ip, vlan, name } of talkers.hosts) {
      const host = this.catalogue.knownHost(hostKey(ip, vlan));
      if (host && name) this.catalogue.rename(host, name);
    }
  }

  private addSlice(sums: Sums, record: FlowRecord, networks: LocalNetworks, preferences: HostPreferences): void {
    const { client, server } = record;
    const clientNetwork = networks.find(client.ip);
    const serverNetwork = networks.find(server.ip);
    const bytes = client.bytes + server.bytes;
    const packets = client.packets + server.packets;
    let upload = 0;
    let download = 0;
    if (!clientNetwork !== !serverNetwork) {
      upload = clientNetwork ? client.bytes : server.bytes;
      download = bytes - upload;
      addTo(sums, this.catalogue.unlisted(KIND.uplink), bytes, packets, upload, download);
    }
    addTo(sums, this.catalogue.seriesOf(KIND.application, applicationOf(record)), bytes, packets, upload, download);
    if (clientNetwork) this.addLocalEnd(sums, record, client, clientNetwork, preferences);
    if (serverNetwork) this.addLocalEnd(sums, record, server, serverNetwork, preferences);
    if (record.details?.names) this.learnNames(record);
  }

  private addLocalEnd(sums: Sums, record: FlowRecord, end: FlowSide, net: LocalNetwork, wanted: HostPreferences): void {
    const { catalogue } = this;
    const bytes = record.client.bytes + record.server.bytes;
    const packets = record.client.packets + record.server.packets;
    const sent = end.bytes;
    const received = bytes - sent;
    const network = catalogue.seriesOf(KIND.network, net.cidr);
    if (network.name !== net.name) catalogue.rename(network, net.name);
    addTo(sums, network, bytes, packets, sent, received);
    if (!wanted.host_rrd_creation) return;

    const host = catalogue.seriesOf(KIND.host, hostKey(end.ip, record.vlan));
    addTo(sums, host, bytes, packets, sent, received);
    const transport = catalogue.detailOf(host, KIND['host-transport'], transportOf(record.proto));
    if (transport) addTo(sums, transport, bytes, packets, sent, received);
    if (!wanted.host_ndpi_rrd_creation) return;

    const application = catalogue.detailOf(host, KIND['host-application'], applicationOf(record));
    if (application) addTo(sums, application, bytes, packets, sent, received);
  }

  /** Only fills blanks: the names among the top talkers have been weighed by the collector, and replace these. */
  private learnNames({ details, vlan }: FlowRecord): void {
    for (const { ip, name, source } of details?.names ?? []) {
      const host = this.catalogue.knownHost(hostKey(ip, vlan));
      if (host?.name === null && source !== 'dns') this.catalogue.rename(host, name);
    }
  }

  private sumsAt(time: number): Sums {
    const period = alignDown(time, PERIOD_SECONDS);
    let sums = this.periods.get(period);
    if (!sums) this.periods.set(period, (sums = new Map()));
    return sums;
  }

  private observeAll(records: FlowRecord[], type: SourceType): void {
    let [first, last] = [Infinity, 0];
    for (const record of records) {
      first = Math.min(first, record.first);
      last = Math.max(last, record.last);
    }
    this.observe(secondOf(first), secondOf(last) + 1, type);
  }

  private observe(start: number, end: number, type: SourceType): void {
    const bridge = BRIDGE_SECONDS[type];
    const latest = this.spans.at(-1);
    if (latest && start <= latest.end + bridge && end >= latest.start - bridge) {
      latest.start = Math.min(latest.start, start);
      latest.end = Math.max(latest.end, end);
    } else {
      this.spans.push({ start, end, bridge });
    }
  }
}
