import type { Batch, SourceReport } from '../../../../libs/flow/batch.js';
import { addTraffic, newTraffic, type Traffic } from '../../../../libs/flow/counters.js';
import { RecordKind, type FlowRecord, type FlowSide } from '../../../../libs/flow/record.js';
import { isV6 } from '../../../../libs/net/ip.js';
import { Ledger } from './ledger.js';
import type { Removed } from './removed.js';
import { now } from '../intake/link.js';

/** A flow's slices come up to five minutes apart, and a probe may have a backlog. */
const GENERATION_SECONDS = 900;
/** Further observers of one flow count as its last. */
const MAX_OBSERVERS = 16;
export const SEEN_BY_FIELD = 'Seen by';

const { UPDATE, SLICE, CONTINUED } = RecordKind;

interface SharedFlow {
  observers: string[];
  /** Updates, then slices; each for what the lower end sent, then the higher. */
  ledgers: (Ledger | undefined)[];
}

/** Who reports a batch. */
export interface Observer {
  /** Differs between probes, and should outlast a probe's restart. */
  name: string;
  /** Seconds by which its clock is ahead. */
  skew: number;
  /** What has been taken out of its updates and not yet out of a report. */
  removed: Removed;
}

export interface Deduplicated {
  /** The same object if nothing had to change. */
  batch: Batch;
  /** What was taken out of its report. */
  duplicates: Traffic;
}

const isWhole = (part: Traffic, side: FlowSide): boolean => part.packets === side.packets && part.bytes === side.bytes;

function sideWith(side: FlowSide, part: Traffic): FlowSide {
  return isWhole(part, side) ? side : { ...side, ...part, retransmissions: 0, outOfOrder: 0, sizes: null };
}

/** `--dedup`: counts each direction of a flow as much as the probe or router that saw the most of it. */
export class Deduplicator {
  private recent = new Map<string, SharedFlow>();
  private older = new Map<string, SharedFlow>();
  private since = now();

  /** `onShared` hears of each further observer of a flow, whose own records may never be counted. */
  constructor(
    private readonly maxFlows: number,
    private readonly onShared: (record: FlowRecord, seenBy: string) => void,
  ) {}

  apply(batch: Batch, observer: Observer): Deduplicated {
    if (now() - this.since > GENERATION_SECONDS) this.turnOver();
    const records: FlowRecord[] = [];
    for (const record of batch.records) this.add(record, observer, records);
    const duplicates = newTraffic();
    let report: SourceReport | null = batch.report;
    if (report && !observer.removed.isEmpty) {
      addTraffic(duplicates, report.counters);
      report = observer.removed.takeOutOf(report);
      addTraffic(duplicates, { packets: -report.counters.packets, bytes: -report.counters.bytes });
    }
    const isSame = records.length === batch.records.length && records.every((each, at) => each === batch.records[at]);
    return { batch: isSame && report === batch.report ? batch : { ...batch, records, report }, duplicates };
  }

  private add(record: FlowRecord, observer: Observer, out: FlowRecord[]): void {
    const { client, server, proto, exporter, kind } = record;
    const isClientLow = client.ip === server.ip ? client.port <= server.port : client.ip < server.ip;
    const [low, high] = isClientLow ? [client, server] : [server, client];
    // Without the VLAN, which may differ between two places that see the same packets.
    const flow = this.flowOf(`${proto} ${low.ip} ${low.port} ${high.ip} ${high.port}`);
    const index = this.indexOf(flow, exporter ? `${observer.name} via ${exporter}` : observer.name, record);
    const last = record.last - observer.skew;
    // An update covers the last second, whatever its `first` says.
    const first = kind & SLICE ? record.first - observer.skew : last - 1;
    const newPart = (ledgerAt: number): FlowRecord | null => {
      const [fromClient, fromServer] = [client, server].map((side) =>
        (flow.ledgers[ledgerAt + (side === low ? 0 : 1)] ??= new Ledger()).add(index, side, first, last),
      );
      return this.cut(record, fromClient, fromServer, flow);
    };
    const update = kind & UPDATE ? newPart(0) : null;
    const slice = kind & SLICE ? newPart(2) : null;
    if (kind & UPDATE) observer.removed.add(record, update, isV6(client.ip));
    if (update && update === slice) return void out.push(update);
    if (slice) out.push(kind & UPDATE ? { ...slice, kind: slice.kind & ~UPDATE } : slice);
    if (update) out.push(kind & SLICE ? { ...update, kind: update.kind & ~SLICE } : update);
  }

  /** The record with only what is new in it; null if that is nothing. */
  private cut(
    record: FlowRecord,
    fromClient: Traffic,
    fromServer: Traffic,
    { observers }: SharedFlow,
  ): FlowRecord | null {
    if (observers.length === 1) return record;
    const { client, server } = record;
    if (fromClient.packets + fromClient.bytes + fromServer.packets + fromServer.bytes === 0) return null;
    const isAll = isWhole(fromClient, client) && isWhole(fromServer, server);
    const extra = { ...record.details?.extra, [SEEN_BY_FIELD]: observers.join(', ') };
    return {
      ...record,
      kind: isAll ? record.kind : record.kind | CONTINUED,
      client: sideWith(client, fromClient),
      server: sideWith(server, fromServer),
      // In an update, null means unchanged.
      details: record.details || record.kind & SLICE ? { ...record.details, extra } : null,
    };
  }

  private indexOf({ observers }: SharedFlow, name: string, record: FlowRecord): number {
    const index = observers.indexOf(name);
    if (index >= 0) return index;
    if (observers.length < MAX_OBSERVERS && observers.push(name) > 1) this.onShared(record, observers.join(', '));
    return observers.length - 1;
  }

  private flowOf(key: string): SharedFlow {
    let flow = this.recent.get(key);
    if (flow) return flow;
    flow = this.older.get(key) ?? { observers: [], ledgers: [] };
    if (this.recent.size >= this.maxFlows) this.turnOver();
    this.recent.set(key, flow);
    return flow;
  }

  /** Forgets the flows that nobody has reported for a whole generation. */
  private turnOver(): void {
    this.older = this.recent;
    this.recent = new Map();
    this.since = now();
  }
}
