import { Role, type Observation } from '../../../../libs/exports/observation.js';
import {
  MAX_BATCH_RECORDS,
  MAX_REPORT_ENTRIES,
  type NonIpTotals,
  type SourceReport,
} from '../../../../libs/flow/batch.js';
import { addTraffic, newSourceCounters, type Traffic } from '../../../../libs/flow/counters.js';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import { isV6 } from '../../../../libs/net/ip.js';
import { Ethertype } from '../decode/ethernet.js';
import { Tunnel, TUNNEL_NAMES, type Packet } from '../decode/packet.js';
import { Conversations, NO_ROW } from './conversations.js';
import type { Namer } from './namer.js';
import { sourceLooksLikeServer } from './roles.js';
import type { Router } from './router.js';
import { MAX_ROUND_ROWS, Rows } from './rows.js';
import { Spread } from '../../../../libs/flow/spread.js';

/** How long after one router's record another's is still taken for the same traffic. Samples lie further apart. */
export const DUPLICATE_SLACK_SECONDS = { unsampled: 5, sampled: 60 } as const;

export type RoundTotals = Pick<SourceReport, 'counters' | 'seconds' | 'nonIp' | 'activeFlows'>;

/** Joins a round's one-way records into two-way flows, and counts once what several routers report. */
export class Joiner {
  private readonly conversations = new Conversations();
  private readonly rows = new Rows();
  private readonly spread = new Spread();
  private readonly nonIp = new Map<string, NonIpTotals>();
  private counters = newSourceCounters();

  constructor(
    private readonly namer: Namer,
    private readonly keepsDuplicates: boolean,
  ) {}

  /** The round must end before the next record. */
  get isFull(): boolean {
    return this.rows.count === MAX_ROUND_ROWS;
  }

  /** Pulls what `add` will need for these observations into the processor's cache. */
  prefetch(group: readonly Observation[], count: number): void {
    this.rows.prefetch(this.conversations.prefetch(group, count), count);
  }

  /** `seen` is scaled by `rate` already. `sample` is its decoded header, if it has one. */
  add(router: Router, seen: Observation, rate: number, sample: Packet | null): void {
    const { conversations, rows } = this;
    const isKnown = conversations.find(seen);
    const source = conversations.sourceEnd;
    const hasNewRoles = !isKnown || (seen.sourceRole !== Role.UNKNOWN && !conversations.isProven);
    if (hasNewRoles) this.setRoles(seen, source);
    if (!this.keepsDuplicates && !this.removeDuplicates(router, seen, rate > 1 || sample !== null)) return;

    let { row } = conversations;
    if (hasNewRoles && row !== NO_ROW) rows.setClientEnd(row, conversations.clientEnd);
    if (row === NO_ROW || !rows.fits(row, router, seen)) {
      row = conversations.row = rows.open(router, seen, source, rate);
      rows.setClientEnd(row, conversations.clientEnd);
    }
    rows.add(row, seen, source);
    if (seen.extra) rows.describe(row, { extra: seen.extra });
    if (sample) this.inspect(row, sample);
  }

  /** Counts traffic that is in no flow. `ethertype` is 0 unless a sampled header shows it. */
  addOther(seen: Observation, ethertype: number): void {
    const traffic = { packets: seen.packets + seen.reversePackets, bytes: seen.bytes + seen.reverseBytes };
    addTraffic(this.counters.other, traffic);
    this.count(ethertype === Ethertype.ARP ? 'arp' : 'other', seen, traffic);
    if (ethertype === 0) return;
    const key = `${seen.sourceMac} ${seen.vlan} ${ethertype}`;
    const [, , , packets = 0, bytes = 0] = this.nonIp.get(key) ?? [];
    if (packets === 0 && this.nonIp.size >= MAX_REPORT_ENTRIES) return;
    this.nonIp.set(key, [seen.sourceMac, seen.vlan, ethertype, packets + traffic.packets, bytes + traffic.bytes]);
  }

  /** Hands over the flows, a batch at a time. The last call, whose list may be empty, brings the totals. */
  endRound(emit: (records: FlowRecord[], totals: RoundTotals | null) => void): void {
    const { rows } = this;
    let records: FlowRecord[] = [];
    for (let row = 0; row < rows.count; row++) {
      if (records.length === MAX_BATCH_RECORDS) {
        emit(records, null);
        records = [];
      }
      const record = rows.record(row, this.namer.ofRecord);
      const { client, server } = record;
      const traffic = { packets: client.packets + server.packets, bytes: client.bytes + server.bytes };
      this.count(isV6(client.ip) ? 'ipv6' : 'ipv4', record, traffic);
      records.push(record);
    }
    const { counters } = this;
    emit(records, { counters, seconds: this.spread.take(), nonIp: [...this.nonIp.values()], activeFlows: rows.count });
    this.counters = newSourceCounters();
    this.nonIp.clear();
    this.conversations.endRound();
    rows.clear();
  }

  private count(family: 'ipv4' | 'ipv6' | 'arp' | 'other', span: Observation | FlowRecord, traffic: Traffic): void {
    addTraffic(this.counters, traffic);
    addTraffic(this.counters.families[family], traffic);
    this.spread.add(span.first, span.last, traffic.packets, traffic.bytes);
  }

  private setRoles(seen: Observation, source: number): void {
    const isProven = seen.sourceRole !== Role.UNKNOWN;
    const isFromServer = isProven ? seen.sourceRole === Role.SERVER : sourceLooksLikeServer(seen);
    this.conversations.setClientEnd(isFromServer ? source ^ 1 : source, isProven);
  }

  /** Takes out of `seen` each direction that another has reported, and returns whether anything is left. */
  private removeDuplicates(router: Router, seen: Observation, isSampled: boolean): boolean {
    const { conversations } = this;
    const source = conversations.sourceEnd;
    // A router that meters on the way in and on the way out sees each packet twice.
    const reporter = 2 * router.serial + (seen.isEgress ? 1 : 0);
    const slack = isSampled ? DUPLICATE_SLACK_SECONDS.sampled : DUPLICATE_SLACK_SECONDS.unsampled;
    const first = seen.first | 0;
    const last = seen.last | 0;
    if (seen.packets + seen.bytes > 0 && !conversations.claim(source, reporter, first, last, slack)) {
      addTraffic(router.duplicates, seen);
      seen.packets = seen.bytes = 0;
    }
    if (seen.reversePackets + seen.reverseBytes > 0 && !conversations.claim(source ^ 1, reporter, first, last, slack)) {
      addTraffic(router.duplicates, { packets: seen.reversePackets, bytes: seen.reverseBytes });
      seen.reversePackets = seen.reverseBytes = 0;
    }
    return seen.packets + seen.bytes + seen.reversePackets + seen.reverseBytes > 0;
  }

  private inspect(row: number, sample: Packet): void {
    const verdict = this.namer.ofSample(sample);
    if (verdict) this.rows.name(row, verdict);
    if (sample.tunnel === Tunnel.NONE) return;
    this.rows.describe(row, { tunnel: { kind: TUNNEL_NAMES[sample.tunnel], id: sample.tunnelId >>> 0 } });
  }
}
