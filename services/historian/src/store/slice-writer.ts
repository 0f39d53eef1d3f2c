import type { Database } from 'better-sqlite3';
import type { FlowDetails } from '../../../../libs/flow/details.js';
import { PERIOD_SECONDS, RecordKind, type FlowRecord } from '../../../../libs/flow/record.js';
import type { Feed } from '../../../../libs/traffic/flow.js';
import { protocolIdOf } from '../../../../libs/wire/ntopng/protocol-ids.js';
import { Dictionary } from './dictionary.js';
import { HostTotals } from './host-totals.js';
import { LabelTotals } from './label-totals.js';
import { namesItsServer, type Origin } from './origin.js';
import { RowBuffer } from './row-buffer.js';
import { MICROSECONDS, storeDetails, storeTime } from './values.js';

const SLICE_VALUES = 27;
const LAST_OFFSET = PERIOD_SECONDS * MICROSECONDS - 1;
const STORED_KINDS = RecordKind.UPDATE | RecordKind.ENDED | RecordKind.CONTINUED;
const LABEL_VALUES = 8;

/** The label that an application last had. Comparing its fields is much cheaper than building a key from them. */
interface RecentLabel extends Feed, Pick<FlowRecord, 'l7' | 'app' | 'category' | 'confidence' | 'exporter'> {
  id: number;
}

/** More labels than this for one application are looked up by key. */
const MAX_RECENT_LABELS = 8;
const RECENT_LABELS_WEIGHT = 1000;

/** Turns slices into rows of one file. It remembers ids, so it must be dropped if a transaction is rolled back. */
export class SliceWriter {
  private readonly names: Dictionary;
  private readonly details: Dictionary;
  private readonly labels: Dictionary;
  private readonly hosts: HostTotals;
  private readonly totals: LabelTotals;
  private readonly recentLabels = new Map<string, RecentLabel[]>();
  /** The flows of a batch share one object for equal details. */
  private readonly recentDetails = new Map<FlowDetails, { id: number; name: string | null }>();
  private readonly rows: RowBuffer;

  constructor(
    db: Database,
    private readonly period: number,
    private readonly origin: Origin,
  ) {
    this.names = new Dictionary(db, 'names', 1);
    this.details = new Dictionary(db, 'details', 1);
    this.labels = new Dictionary(db, 'labels', LABEL_VALUES);
    this.hosts = new HostTotals(db, this.names, origin);
    this.totals = new LabelTotals(db);
    this.rows = new RowBuffer(db, 'slices', `(NULL${', ?'.repeat(SLICE_VALUES)})`);
  }

  /** Roughly the bytes held in memory. */
  get weight(): number {
    const { names, details, labels, hosts, recentLabels } = this;
    return names.weight + details.weight + labels.weight + hosts.weight + recentLabels.size * RECENT_LABELS_WEIGHT;
  }

  add(slice: FlowRecord, feed: Feed): void {
    const { client, server, host, details } = slice;
    const clientHost = this.hosts.add(client, server);
    const serverHost = this.hosts.add(server, client);
    const name = host === null ? null : this.hosts.nameIdOf(serverHost, host);
    if (serverHost.requestedName === null && namesItsServer(slice)) serverHost.requestedName = name;
    this.origin.learnNames(slice);
    const label = this.labelOf(slice, feed);
    this.totals.add(label, slice, serverHost.isLocal && !clientHost.isLocal ? server.bytes : client.bytes);
    const start = Math.min(storeTime(slice.first, this.period), LAST_OFFSET);
    const end = Math.min(storeTime(slice.last, this.period), LAST_OFFSET);
    const { rows } = this;
    rows.put(clientHost.id).put(serverHost.id);
    rows.put(client.bytes).put(server.bytes).put(client.packets).put(server.packets);
    rows.put(start).put(end - start);
    rows.put(slice.kind & STORED_KINDS).put(label);
    rows.put(slice.proto).put(client.port).put(server.port).put(slice.vlan).put(slice.outerVlan);
    rows.put(name).put(details && this.detailsOf(details, host));
    rows.put(client.mac === clientHost.mac ? null : client.mac).put(server.mac === serverHost.mac ? null : server.mac);
    rows.put(client.tcpFlags).put(server.tcpFlags);
    rows.put(Math.round(client.latency * 1000)).put(Math.round(server.latency * 1000));
    rows.put(client.retransmissions).put(server.retransmissions).put(client.outOfOrder).put(server.outOfOrder);
  }

  /** Call after each batch. */
  endBatch(): void {
    this.recentDetails.clear();
    for (const table of [this.names, this.details, this.rows]) table.drain();
  }

  /** Call before each commit. */
  flush(): void {
    // Hosts come first, since they add names.
    for (const table of [this.hosts, this.names, this.details, this.labels, this.totals, this.rows]) table.flush();
  }

  /** Frees memory, at the price of slower and larger writes to this file. */
  forget(): void {
    this.flush();
    for (const table of [this.names, this.details, this.labels, this.hosts]) table.forget();
    this.recentLabels.clear();
  }

  private detailsOf(details: FlowDetails, name: string | null): number {
    const known = this.recentDetails.get(details);
    // How a DNS flow's details are stored depends on its name.
    if (known && (!details.dns || known.name === name)) return known.id;
    const id = this.details.idOfText(storeDetails(details, name));
    this.recentDetails.set(details, { id, name });
    return id;
  }

  private labelOf(slice: FlowRecord, { probe, site }: Feed): number {
    const { l7, app, category, confidence, exporter } = slice;
    let recent = this.recentLabels.get(app ?? l7);
    if (!recent) this.recentLabels.set(app ?? l7, (recent = []));
    for (const label of recent) {
      const sameVerdict =
        label.l7 === l7 && label.app === app && label.category === category && label.confidence === confidence;
      if (sameVerdict && label.exporter === exporter && label.probe === probe && label.site === site) return label.id;
    }
    const id = this.labels.idOfRow([l7, app, category, confidence, protocolIdOf(slice), probe, site, exporter]);
    if (recent.length < MAX_RECENT_LABELS) recent.push({ id, l7, app, category, confidence, exporter, probe, site });
    return id;
  }
}
