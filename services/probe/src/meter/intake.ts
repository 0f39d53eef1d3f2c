import { decode } from '../decode/decode.js';
import { Layer, Limit, Packet } from '../decode/packet.js';
import { EarlyFragments, MAX_EARLY_FRAGMENTS } from './early-fragments.js';
import { NO_SLOT } from './flow-table.js';
import { FragmentOwners, hashFragmentKey } from './fragments.js';
import type { Meter } from './meter.js';
import { sizeBucket, type Totals } from './totals.js';

export interface IntakeOptions {
  noDecapsulation: boolean;
  ignoreVlans: boolean;
}

/** Decodes each frame, and counts it once in the totals and once in a flow or as `other`. */
export class Intake {
  /** The second of the packets being counted. */
  private second = -0.5;
  private readonly maxTunnels: number;
  private readonly ignoreVlans: boolean;
  private readonly owners: FragmentOwners;
  private readonly early = new EarlyFragments();
  private readonly released = new Packet();

  constructor(
    private readonly meter: Meter,
    private readonly totals: Totals,
    options: IntakeOptions,
  ) {
    this.maxTunnels = options.noDecapsulation ? 0 : Limit.TUNNELS;
    this.ignoreVlans = options.ignoreVlans;
    this.owners = new FragmentOwners(meter);
  }

  count(packet: Packet): void {
    if (!this.admit(packet)) return;
    if (packet.fragmentedLayers > 0) return this.countFragment(packet, true);
    const bucket = sizeBucket(packet.originalLength);
    this.totals.countIp(packet, bucket);
    if (this.meter.count(packet, bucket) === NO_SLOT) this.totals.countUntracked(packet);
  }

  /** Counts the fragments that have waited `seconds` or more for their first one, as flows without ports. */
  giveUpFragments(now: number, seconds: number): void {
    for (let index; (index = this.early.indexOfStale(now, seconds)) >= 0;) this.release(index);
  }

  /** Completes the per-second totals, before they are taken. */
  closeSecond(): void {
    this.totals.closeSecond(this.second);
  }

  /** Decodes a frame. One that is not IP is counted here, and gives false. */
  private admit(packet: Packet): boolean {
    if (Math.floor(packet.time) !== this.second) this.enterSecond(packet);
    const outcome = decode(packet, this.maxTunnels);
    if (this.ignoreVlans) packet.vlan = packet.outerVlan = 0;
    if (outcome === Layer.COMPLETE) return true;
    this.totals.countOther(packet, outcome);
    return false;
  }

  private enterSecond(packet: Packet): void {
    const second = Math.floor(packet.time);
    if (second === this.second) return;
    this.closeSecond();
    this.second = second;
    this.meter.enterSecond(second);
  }

  private countFragment(packet: Packet, mayWait: boolean): void {
    const { meter, owners, totals } = this;
    let slot = packet.isLaterFragment ? owners.find(packet) : NO_SLOT;
    const isEarly = packet.isLaterFragment && slot === NO_SLOT;
    if (isEarly && mayWait && this.early.canHold(packet, packet.payloadStart)) return this.hold(packet);

    const bucket = sizeBucket(packet.originalLength);
    let { direction } = owners;
    totals.countIp(packet, bucket);
    if (slot === NO_SLOT) {
      slot = meter.count(packet, bucket);
      direction = meter.table.direction;
    } else {
      meter.countFragment(slot, direction, packet, bucket);
    }
    if (slot === NO_SLOT) return totals.countUntracked(packet);

    const firstFragments = packet.fragmentedLayers - (packet.isLaterFragment ? 1 : 0);
    for (let layer = 0; layer < firstFragments; layer++) owners.remember(packet, layer, slot, direction);
    for (let layer = 0; mayWait && layer < firstFragments; layer++) {
      const datagram = hashFragmentKey(packet, layer);
      for (let index; (index = this.early.indexOf(datagram)) >= 0;) this.release(index);
    }
  }

  private hold(packet: Packet): void {
    if (this.early.size === MAX_EARLY_FRAGMENTS) this.release(0);
    this.early.hold(packet, hashFragmentKey(packet, packet.fragmentedLayers - 1));
  }

  private release(index: number): void {
    this.early.release(index, this.released);
    if (this.admit(this.released)) this.countFragment(this.released, false);
  }
}
