import { PERIOD_SECONDS, periodStart, type FlowRecord } from '../../../../libs/flow/record.js';
import { uint16 } from '../../../../libs/net/integers.js';
import { readMac } from '../../../../libs/net/mac.js';
import { Inspection, type Classifier } from '../classify/classifier.js';
import { Proto } from '../decode/ip.js';
import { ABSENT, Tunnel, type Packet } from '../decode/packet.js';
import { Exporter } from './exporter.js';
import { FlowCounters } from './flow-counters.js';
import { Fact } from './flow-facts.js';
import { FlowTable, NO_SLOT, Real, State, Word } from './flow-table.js';
import { hasIcmpHeader, isSentByServer } from './roles.js';
import { opensConnection, TcpTracker } from './tcp-tracker.js';
import { float64Table } from './table-memory.js';

export const IDLE_SECONDS = 60;
export const CLOSED_IDLE_SECONDS = 3;

export interface MeterSetup {
  capacity: number;
  /** Flows are exported once, when they end, and not by round and period. */
  wholeFlows: boolean;
  classifier: Classifier;
  emit(record: FlowRecord): void;
}

/**
 * Counts IP packets into two-way flows.
 * A flow's own packets decide when it is over and when its slice is, so the result does not depend on when sweeps run,
 * and a clock that jumps costs no pass over the table.
 */
export class Meter {
  readonly table: FlowTable;
  readonly tcp: TcpTracker;
  private readonly facts: Float64Array;
  private readonly counters: FlowCounters;
  private readonly exporter: Exporter;
  private readonly classifier: Classifier;
  private readonly wholeFlows: boolean;
  private flowsStarted = 0;
  /** A flow last seen between these times is neither idle nor in another period, for any packet of this second. */
  private recentFrom = 0.5;
  private recentUntil = 0.5;
  private hasReclaimed = false;

  constructor(setup: MeterSetup) {
    this.classifier = setup.classifier;
    this.wholeFlows = setup.wholeFlows;
    this.table = new FlowTable(setup.capacity);
    this.facts = float64Table(setup.capacity * Fact.PER_FLOW);
    this.counters = new FlowCounters(this.table);
    this.tcp = new TcpTracker(this.table, this.facts);
    this.exporter = new Exporter(this.table, this.counters, this.facts, this.tcp, this.classifier, setup.emit);
  }

  /** Call it before counting a packet whose second differs from the previous one's. */
  enterSecond(second: number): void {
    const period = periodStart(second);
    this.recentFrom = Math.max(second + 1 - IDLE_SECONDS, this.wholeFlows ? -Infinity : period);
    this.recentUntil = Math.min(second + IDLE_SECONDS, this.wholeFlows ? Infinity : period + PERIOD_SECONDS);
  }

  /** Lets a full table be searched for idle flows once more. */
  allowReclaim(): void {
    this.hasReclaimed = false;
  }

  /** Returns the flow's slot, with the direction in `table.direction`, or `NO_SLOT` if the table is full. */
  count(packet: Packet, sizeBucket: number): number {
    const { table } = this;
    let slot = table.find(packet);
    if (slot === NO_SLOT) {
      slot = this.open(packet);
      if (slot === NO_SLOT) return slot;
    }
    const last = table.reals[slot * Real.PER_ROW + Real.LAST];
    const unusual = State.CLOSED | State.NO_OPEN_SLICE | table.direction;
    const state = table.words[slot * Word.PER_ROW + Word.STATE];
    if ((state & unusual) !== 0 || last < this.recentFrom || last >= this.recentUntil) this.resume(slot, packet);

    const { direction } = table;
    this.add(slot, direction, packet, sizeBucket);
    if (packet.isLaterFragment) return slot;
    if (packet.proto === Proto.TCP) this.tcp.track(slot, direction, packet);
    if (table.words[slot * Word.PER_ROW + Word.STATE] & State.WANTS_INSPECTION) this.inspect(slot, direction, packet);
    return slot;
  }

  /** Counts a later fragment for the flow of its first one, which must still have this slot. */
  countFragment(slot: number, direction: number, packet: Packet, sizeBucket: number): void {
    this.enterPeriod(slot, packet);
    this.add(slot, direction, packet, sizeBucket);
  }

  /** Differs for every flow that has the slot in turn, and is 0 while none has. */
  serial(slot: number): number {
    return this.facts[slot * Fact.PER_FLOW + Fact.SERIAL];
  }

  endIdle(now: number): void {
    this.table.sweep((slot) => !this.endIfIdle(slot, now));
  }

  /** Ends idle flows, closes the slices of other periods, and sends an update for each flow that moved. */
  round(now: number): void {
    if (this.wholeFlows) return this.endIdle(now);
    const { reals } = this.table;
    const period = periodStart(now);
    this.table.sweep((slot) => {
      if (this.endIfIdle(slot, now)) return false;
      const last = reals[slot * Real.PER_ROW + Real.LAST];
      if (last < period || last >= period + PERIOD_SECONDS) this.exporter.slice(slot);
      else this.exporter.update(slot);
      return true;
    });
  }

  endAll(): void {
    this.table.sweep((slot) => {
      this.end(slot);
      return false;
    });
  }

  private add(slot: number, direction: number, packet: Packet, sizeBucket: number): void {
    const { reals } = this.table;
    const row = slot * Real.PER_ROW;
    this.counters.add(slot, direction, packet.originalLength, sizeBucket);
    if (packet.time >= reals[row + Real.LAST]) reals[row + Real.LAST] = packet.time;
    else this.noteEarlierTime(slot, packet);
  }

  private noteEarlierTime(slot: number, packet: Packet): void {
    const { facts } = this;
    const at = slot * Fact.PER_FLOW;
    facts[at + Fact.FIRST] = Math.min(facts[at + Fact.FIRST], packet.time);
    facts[at + Fact.SLICE_FIRST] = Math.min(facts[at + Fact.SLICE_FIRST], packet.time);
  }

  private open(packet: Packet): number {
    const { table } = this;
    if (table.size === table.capacity && !this.hasReclaimed) {
      this.hasReclaimed = true;
      this.endIdle(packet.time);
    }
    if (table.size === table.capacity) return NO_SLOT;
    const slot = table.add(packet);
    this.begin(slot, packet);
    return slot;
  }

  private begin(slot: number, packet: Packet): void {
    const { data } = packet;
    const { facts } = this;
    const at = slot * Fact.PER_FLOW;
    for (let fact = 0; fact < Fact.PER_FLOW; fact++) facts[at + fact] = 0;
    if (packet.proto === Proto.TCP) this.tcp.clear(slot);
    facts[at + Fact.SERIAL] = ++this.flowsStarted;
    facts[at + Fact.FIRST] = facts[at + Fact.SLICE_FIRST] = packet.time;
    this.table.reals[slot * Real.PER_ROW + Real.LAST] = packet.time;
    if (packet.sourceMacAt !== ABSENT) facts[at + Fact.MAC] = readMac(data, packet.sourceMacAt);
    if (packet.destinationMacAt !== ABSENT) facts[at + Fact.MAC + 1] = readMac(data, packet.destinationMacAt);
    if (packet.tunnel !== Tunnel.NONE) {
      facts[at + Fact.TUNNEL] = packet.tunnel;
      facts[at + Fact.TUNNEL_ID] = packet.tunnelId;
    }
    let state = State.UNANSWERED | State.WANTS_INSPECTION | State.DETAILS_CHANGED;
    if (isSentByServer(packet)) state |= State.REVERSED;
    if (hasIcmpHeader(packet)) {
      facts[at + Fact.ICMP] = uint16(data, packet.payloadStart) + 1;
      state |= State.ROLES_FROM_CONTENT;
    }
    this.table.mark(slot, state);
  }

  /** Prepares a flow for a packet that may start it anew, be its first answer, or fall in another period. */
  private resume(slot: number, packet: Packet): void {
    const { table } = this;
    const state = table.state(slot);
    const silence = Math.abs(packet.time - table.reals[slot * Real.PER_ROW + Real.LAST]);
    if (silence > idleLimit(state) || (state & State.CLOSED && opensConnection(packet))) {
      this.end(slot);
      table.restart(slot, packet);
      return this.begin(slot, packet);
    }
    if (state & table.direction & State.UNANSWERED) {
      table.mark(slot, 0, State.UNANSWERED);
      // The sender knows its address best: the first packet may have gone to a group, or named no receiver.
      const at = slot * Fact.PER_FLOW + Fact.MAC + 1;
      if (packet.sourceMacAt !== ABSENT) this.facts[at] = readMac(packet.data, packet.sourceMacAt);
    }
    this.enterPeriod(slot, packet);
  }

  private enterPeriod(slot: number, packet: Packet): void {
    if (this.wholeFlows) return;
    const { table } = this;
    const lastAt = slot * Real.PER_ROW + Real.LAST;
    if (periodStart(table.reals[lastAt]) !== periodStart(packet.time)) this.exporter.slice(slot);
    if ((table.state(slot) & State.NO_OPEN_SLICE) === 0) return;
    table.mark(slot, 0, State.NO_OPEN_SLICE);
    table.reals[lastAt] = this.facts[slot * Fact.PER_FLOW + Fact.SLICE_FIRST] = packet.time;
    this.noteEarlierTime(slot, packet);
  }

  private inspect(slot: number, direction: number, packet: Packet): void {
    const result = this.classifier.inspect(slot, packet, direction);
    const at = slot * Word.PER_ROW + Word.STATE;
    let state = this.table.words[at];
    if ((result & Inspection.MORE) === 0) state &= ~State.WANTS_INSPECTION;
    if (result & Inspection.CHANGED) state |= State.DETAILS_CHANGED;
    const hint = result & (Inspection.SENDER_IS_CLIENT | Inspection.SENDER_IS_SERVER);
    if (hint !== 0 && (state & (State.ROLES_FROM_CONTENT | State.ROLES_FROM_HANDSHAKE)) === 0) {
      const client = hint === Inspection.SENDER_IS_CLIENT ? direction : direction ^ 1;
      state = (state & ~State.REVERSED) | (client * State.REVERSED) | State.ROLES_FROM_CONTENT;
    }
    this.table.words[at] = state;
  }

  /** A flow from the future is idle too: the clock has been set back, or another capture has begun. */
  private endIfIdle(slot: number, now: number): boolean {
    const silence = now - this.table.reals[slot * Real.PER_ROW + Real.LAST];
    if (silence <= idleLimit(this.table.state(slot)) && silence >= -IDLE_SECONDS) return false;
    this.end(slot);
    return true;
  }

  private end(slot: number): void {
    this.exporter.end(slot);
    this.classifier.release(slot);
    this.facts[slot * Fact.PER_FLOW + Fact.SERIAL] = 0;
  }
}

function idleLimit(state: number): number {
  return state & State.CLOSED ? CLOSED_IDLE_SECONDS : IDLE_SECONDS;
}
