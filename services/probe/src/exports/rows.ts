import { ADDRESS_WORDS, UNSTATED, type Observation } from '../../../../libs/exports/observation.js';
import type { FlowDetails } from '../../../../libs/flow/details.js';
import {
  newFlowRecord,
  PERIOD_SECONDS,
  RecordKind,
  type FlowRecord,
  type FlowSide,
} from '../../../../libs/flow/record.js';
import { formatIpv6 } from '../../../../libs/net/ip.js';
import { cachedIpv4Text } from '../../../../libs/net/ipv4-text-cache.js';
import type { Verdict } from '../classify/classifier.js';
import type { Router } from './router.js';
import { SharedDetails } from './shared-details.js';

export const MAX_ROUND_ROWS = 131_072;
/** Records that straddle a period's edge are joined only if their starts, and their ends, lie this close. */
const JOIN_SLACK_SECONDS = 2;

/** What each record changes, in one cache line. Pairs follow the order of the ends. */
const enum Sum {
  PACKETS = 0,
  BYTES = 2,
  FIRST = 4,
  LAST,
  /** End 0's flags, and end 1's above them. */
  TCP_FLAGS,
  ROUTER,
  PER_ROW,
}

/** What a row's first record sets. */
const enum Fact {
  ADDRESSES = 0,
  PORT = 8,
  /** The router's port behind which the end lies. */
  ROUTER_PORT = 10,
  MAC = 12,
  IP_VERSION = 14,
  PROTO,
  VLAN,
  OUTER_VLAN,
  ICMP,
  SAMPLING_RATE,
  CLIENT_END,
  PER_ROW,
}

const periodOf = (time: number): number => Math.floor(time / PERIOD_SECONDS);

/** The two-way flows of one round, as numbers. They become objects only as they are sent. */
export class Rows {
  count = 0;
  /** Keeps the compiler from dropping the loads of `prefetch`. */
  prefetched = 0;
  private readonly sums = new Float64Array(MAX_ROUND_ROWS * Sum.PER_ROW);
  private readonly facts = new Float64Array(MAX_ROUND_ROWS * Fact.PER_ROW);
  private readonly exporters = new Array<string>(MAX_ROUND_ROWS).fill('');
  /** For the few rows that have more to say than their ports and sampling rate. */
  private readonly verdicts = new Map<number, Verdict>();
  private readonly ownDetails = new Map<number, FlowDetails>();
  private readonly shared = new SharedDetails();
  private readonly ipv6 = Buffer.alloc(16);

  prefetch(rows: Int32Array, count: number): void {
    let sum = 0;
    for (let index = 0; index < count; index++) sum += this.sums[Math.max(rows[index], 0) * Sum.PER_ROW];
    this.prefetched = sum;
  }

  /** Whether joining the record to the row would leave the bytes of both in their own periods. */
  fits(row: number, router: Router, seen: Observation): boolean {
    const at = row * Sum.PER_ROW;
    if (this.sums[at + Sum.ROUTER] !== router.serial) return false;
    const first = this.sums[at + Sum.FIRST];
    const last = this.sums[at + Sum.LAST];
    if (periodOf(Math.min(first, seen.first)) === periodOf(Math.max(last, seen.last))) return true;
    return Math.abs(first - seen.first) <= JOIN_SLACK_SECONDS && Math.abs(last - seen.last) <= JOIN_SLACK_SECONDS;
  }

  /** Starts a row with no traffic. `source` is the end that the record's source is. */
  open(router: Router, seen: Observation, source: number, rate: number): number {
    const { sums, facts } = this;
    const row = this.count++;
    const destination = source ^ 1;
    const sumsAt = row * Sum.PER_ROW;
    for (let word = 0; word < Sum.PER_ROW; word++) sums[sumsAt + word] = 0;
    sums[sumsAt + Sum.FIRST] = Infinity;
    sums[sumsAt + Sum.ROUTER] = router.serial;
    this.exporters[row] = router.address;

    const at = row * Fact.PER_ROW;
    for (let word = 0; word < ADDRESS_WORDS; word++) {
      facts[at + Fact.ADDRESSES + source * ADDRESS_WORDS + word] = seen.addresses[word];
      facts[at + Fact.ADDRESSES + destination * ADDRESS_WORDS + word] = seen.addresses[ADDRESS_WORDS + word];
    }
    facts[at + Fact.PORT + source] = seen.sourcePort;
    facts[at + Fact.PORT + destination] = seen.destinationPort;
    facts[at + Fact.ROUTER_PORT + source] = seen.input;
    facts[at + Fact.ROUTER_PORT + destination] = seen.output;
    facts[at + Fact.MAC + source] = seen.sourceMac;
    facts[at + Fact.MAC + destination] = seen.destinationMac;
    facts[at + Fact.IP_VERSION] = seen.ipVersion;
    facts[at + Fact.PROTO] = seen.proto;
    facts[at + Fact.VLAN] = seen.vlan;
    facts[at + Fact.OUTER_VLAN] = seen.outerVlan;
    facts[at + Fact.ICMP] = seen.icmp;
    facts[at + Fact.SAMPLING_RATE] = rate;
    return row;
  }

  add(row: number, seen: Observation, source: number): void {
    const { sums } = this;
    const at = row * Sum.PER_ROW;
    const destination = source ^ 1;
    sums[at + Sum.PACKETS + source] += seen.packets;
    sums[at + Sum.BYTES + source] += seen.bytes;
    sums[at + Sum.PACKETS + destination] += seen.reversePackets;
    sums[at + Sum.BYTES + destination] += seen.reverseBytes;
    sums[at + Sum.TCP_FLAGS] |= (seen.tcpFlags << (8 * source)) | (seen.reverseTcpFlags << (8 * destination));
    if (seen.first < sums[at + Sum.FIRST]) sums[at + Sum.FIRST] = seen.first;
    if (seen.last > sums[at + Sum.LAST]) sums[at + Sum.LAST] = seen.last;
    // A source's MAC address is its own more often than a destination's, which may be the router's.
    if (seen.sourceMac !== 0) this.facts[row * Fact.PER_ROW + Fact.MAC + source] = seen.sourceMac;
  }

  setClientEnd(row: number, end: number): void {
    this.facts[row * Fact.PER_ROW + Fact.CLIENT_END] = end;
  }

  /** Keeps the first verdict, unless a later one has a host name that it lacks. */
  name(row: number, verdict: Verdict): void {
    const known = this.verdicts.get(row);
    if (known && (known.host !== null || verdict.host === null)) return;
    this.verdicts.set(row, verdict);
    if (verdict.details) this.describe(row, verdict.details);
  }

  describe(row: number, details: FlowDetails): void {
    this.ownDetails.set(row, { ...this.ownDetails.get(row), ...details });
  }

  /** `guess` names a flow that no sampled header has named. */
  record(row: number, guess: (record: FlowRecord) => Verdict): FlowRecord {
    const { facts } = this;
    const at = row * Fact.PER_ROW;
    const client = facts[at + Fact.CLIENT_END] | 0;
    const record = newFlowRecord(RecordKind.UPDATE | RecordKind.SLICE);
    record.proto = facts[at + Fact.PROTO] | 0;
    record.vlan = facts[at + Fact.VLAN] | 0;
    record.outerVlan = facts[at + Fact.OUTER_VLAN] | 0;
    record.first = this.sums[row * Sum.PER_ROW + Sum.FIRST];
    record.last = this.sums[row * Sum.PER_ROW + Sum.LAST];
    record.exporter = this.exporters[row];
    this.fillSide(record.client, row, client);
    this.fillSide(record.server, row, client ^ 1);
    record.details = this.detailsOf(row, client);
    const verdict = this.verdicts.get(row) ?? guess(record);
    record.l7 = verdict.l7;
    record.app = verdict.app;
    record.category = verdict.category;
    record.confidence = verdict.confidence;
    record.host = verdict.host;
    return record;
  }

  clear(): void {
    this.count = 0;
    this.verdicts.clear();
    this.ownDetails.clear();
    this.shared.clear();
  }

  private detailsOf(row: number, client: number): FlowDetails | null {
    const { facts } = this;
    const at = row * Fact.PER_ROW;
    const input = facts[at + Fact.ROUTER_PORT + client];
    const output = facts[at + Fact.ROUTER_PORT + (client ^ 1)];
    const common = this.shared.of(input, output, facts[at + Fact.SAMPLING_RATE]);
    const own = this.ownDetails.get(row);
    const icmp = facts[at + Fact.ICMP] | 0;
    if (icmp !== UNSTATED) return { ...own, ...common, icmp: { type: icmp >> 8, code: icmp & 0xff } };
    return own ? { ...own, ...common } : common;
  }

  private fillSide(side: FlowSide, row: number, end: number): void {
    const { sums, facts } = this;
    const sumsAt = row * Sum.PER_ROW;
    const at = row * Fact.PER_ROW;
    side.ip = this.addressText(at + Fact.ADDRESSES + end * ADDRESS_WORDS, facts[at + Fact.IP_VERSION]);
    side.port = facts[at + Fact.PORT + end] | 0;
    side.mac = facts[at + Fact.MAC + end];
    side.packets = sums[sumsAt + Sum.PACKETS + end];
    side.bytes = sums[sumsAt + Sum.BYTES + end];
    side.tcpFlags = (sums[sumsAt + Sum.TCP_FLAGS] >> (8 * end)) & 0xff;
  }

  private addressText(at: number, ipVersion: number): string {
    if (ipVersion === 4) return cachedIpv4Text(this.facts[at] | 0);
    for (let word = 0; word < ADDRESS_WORDS; word++) this.ipv6.writeInt32BE(this.facts[at + word], 4 * word);
    return formatIpv6(this.ipv6);
  }
}
