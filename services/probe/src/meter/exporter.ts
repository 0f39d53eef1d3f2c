import type { FlowDetails } from '../../../../libs/flow/details.js';
import { newFlowRecord, RecordKind } from '../../../../libs/flow/record.js';
import type { FlowRecord, FlowSide } from '../../../../libs/flow/record.js';
import { formatIpv6 } from '../../../../libs/net/ip.js';
import { cachedIpv4Text } from '../../../../libs/net/ipv4-text-cache.js';
import type { Classifier } from '../classify/classifier.js';
import { Proto } from '../decode/ip.js';
import { TUNNEL_NAMES } from '../decode/packet.js';
import type { FlowCounters } from './flow-counters.js';
import { Fact } from './flow-facts.js';
import { Real, State, type FlowTable } from './flow-table.js';
import type { TcpTracker } from './tcp-tracker.js';

const { UPDATE, SLICE, ENDED, CONTINUED } = RecordKind;

/** Turns what flows have moved into updates and slices. Each count goes into one update and one slice. */
export class Exporter {
  private readonly ipv6 = Buffer.alloc(16);

  constructor(
    private readonly table: FlowTable,
    private readonly counters: FlowCounters,
    private readonly facts: Float64Array,
    private readonly tcp: TcpTracker,
    private readonly classifier: Classifier,
    private readonly emit: (record: FlowRecord) => void,
  ) {}

  /** Sends an update if the flow has moved. */
  update(slot: number): void {
    if (this.counters.hasMoved(slot)) this.send(slot, UPDATE);
  }

  /** Closes the open slice, if there is one. */
  slice(slot: number): void {
    if (this.table.state(slot) & State.NO_OPEN_SLICE) return;
    if (this.hasUnsliced(slot)) {
      this.update(slot);
      this.send(slot, SLICE);
    } else {
      this.send(slot, UPDATE | SLICE);
    }
  }

  /** Sends the flow's last records. The one that ends it comes last, so nothing can start the flow anew. */
  end(slot: number): void {
    if (this.hasUnsliced(slot)) {
      const update = this.record(slot, UPDATE | ENDED);
      this.send(slot, SLICE);
      this.emit(update);
    } else {
      this.send(slot, this.counters.hasMoved(slot) ? UPDATE | SLICE | ENDED : UPDATE | ENDED);
    }
  }

  private hasUnsliced(slot: number): boolean {
    const at = slot * Fact.PER_FLOW + Fact.UNSLICED_PACKETS;
    return this.facts[at] + this.facts[at + 1] > 0;
  }

  private send(slot: number, kind: number): void {
    this.emit(this.record(slot, kind));
  }

  /** Takes the counters that a record of this kind carries out of the flow. */
  private record(slot: number, kind: number): FlowRecord {
    const { table } = this;
    const state = table.state(slot);
    const isSlice = (kind & SLICE) !== 0;
    const record = newFlowRecord(isSlice && state & State.SLICED_BEFORE ? kind | CONTINUED : kind);
    record.proto = table.proto(slot);
    record.vlan = table.vlan(slot);
    record.outerVlan = table.outerVlan(slot);
    record.first = this.facts[slot * Fact.PER_FLOW + (isSlice ? Fact.SLICE_FIRST : Fact.FIRST)];
    record.last = table.reals[slot * Real.PER_ROW + Real.LAST];

    const client = state & State.REVERSED ? 1 : 0;
    this.fillSide(record.client, slot, client, kind);
    this.fillSide(record.server, slot, client ^ 1, kind);

    const verdict = this.classifier.verdict(slot, record.proto, record.client.port, record.server.port);
    record.l7 = verdict.l7;
    record.app = verdict.app;
    record.category = verdict.category;
    record.confidence = verdict.confidence;
    record.host = verdict.host;
    if (kind !== UPDATE || state & State.DETAILS_CHANGED) record.details = this.withOwnDetails(slot, verdict.details);
    table.mark(
      slot,
      isSlice ? State.NO_OPEN_SLICE | State.SLICED_BEFORE : 0,
      kind & UPDATE ? State.DETAILS_CHANGED | State.SPILLED : 0,
    );
    return record;
  }

  private fillSide(side: FlowSide, slot: number, direction: number, kind: number): void {
    const { table } = this;
    const { facts } = this;
    const at = slot * Fact.PER_FLOW + direction;
    side.ip = this.address(slot, direction);
    side.port = table.port(slot, direction);
    side.mac = facts[at + Fact.MAC];
    side.latency = facts[at + Fact.LATENCY];
    if (table.proto(slot) === Proto.TCP) side.tcpFlags = this.tcp.flags(slot, direction);
    if (kind & UPDATE) this.takeMoved(side, slot, direction);
    else this.takeUnsliced(side, at);
    if (kind & SLICE) return;
    facts[at + Fact.UNSLICED_PACKETS] += side.packets;
    facts[at + Fact.UNSLICED_BYTES] += side.bytes;
    facts[at + Fact.UNSLICED_RETRANSMISSIONS] += side.retransmissions;
    facts[at + Fact.UNSLICED_OUT_OF_ORDER] += side.outOfOrder;
  }

  private address(slot: number, direction: number): string {
    const { table } = this;
    if ((table.state(slot) & State.IPV6) === 0) return cachedIpv4Text(table.ipv4Address(slot, direction));
    table.copyIpv6Address(slot, direction, this.ipv6);
    return formatIpv6(this.ipv6);
  }

  private takeMoved(side: FlowSide, slot: number, direction: number): void {
    const at = slot * Fact.PER_FLOW + direction;
    this.counters.take(slot, direction, side);
    side.retransmissions = take(this.facts, at + Fact.RETRANSMISSIONS);
    side.outOfOrder = take(this.facts, at + Fact.OUT_OF_ORDER);
  }

  private takeUnsliced(side: FlowSide, at: number): void {
    const { facts } = this;
    side.packets = take(facts, at + Fact.UNSLICED_PACKETS);
    side.bytes = take(facts, at + Fact.UNSLICED_BYTES);
    side.retransmissions = take(facts, at + Fact.UNSLICED_RETRANSMISSIONS);
    side.outOfOrder = take(facts, at + Fact.UNSLICED_OUT_OF_ORDER);
  }

  private withOwnDetails(slot: number, inspected: FlowDetails | null): FlowDetails | null {
    const { facts } = this;
    const at = slot * Fact.PER_FLOW;
    const tunnel = facts[at + Fact.TUNNEL];
    const icmp = facts[at + Fact.ICMP] - 1;
    if (tunnel === 0 && icmp < 0) return inspected;
    const details = { ...inspected };
    if (tunnel !== 0) details.tunnel = { kind: TUNNEL_NAMES[tunnel], id: facts[at + Fact.TUNNEL_ID] >>> 0 };
    if (icmp >= 0) details.icmp = { type: icmp >> 8, code: icmp & 0xff };
    return details;
  }
}

function take(counters: Float64Array, at: number): number {
  const count = counters[at];
  counters[at] = 0;
  return count;
}
