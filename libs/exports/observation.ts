import { int32 } from '../net/integers.js';
import type { Mac } from '../net/mac.js';

/** In place of a number that the record lacks, where 0 has a meaning. */
export const UNSTATED = -1;
export const ADDRESS_WORDS = 4;

/** What a record says of its source's role. */
export const enum Role {
  UNKNOWN,
  CLIENT,
  SERVER,
}

/** What a sampled header starts with, as a `LINKTYPE_` number. */
export const enum HeaderType {
  ETHERNET = 1,
  PPP = 9,
  IP = 101,
  WIFI = 105,
}

/**
 * One flow record or packet sample, in any of the formats, as its exporter stated it: nothing is scaled or corrected.
 * Decoders fill one scratch object, which is valid until the next record.
 */
export class Observation {
  /** 4 or 6; 0 if the record has no addresses. */
  ipVersion = 0;
  /** The source's words, then the destination's. An IPv4 address is its first word, and the rest are 0. */
  readonly addresses = new Int32Array(2 * ADDRESS_WORDS);
  proto = 0;
  sourcePort = 0;
  destinationPort = 0;
  /** The type times 256, plus the code. */
  icmp = UNSTATED;
  vlan = 0;
  outerVlan = 0;
  sourceMac: Mac = 0;
  destinationMac: Mac = 0;
  sourceRole = Role.UNKNOWN;

  packets = 0;
  bytes = 0;
  tcpFlags = 0;
  /** What the destination sent, in a two-way record. */
  reversePackets = 0;
  reverseBytes = 0;
  reverseTcpFlags = 0;
  /** The counters run from the flow's start, not from its last record. */
  isTotal = false;
  /** The exporter has forgotten the flow. */
  hasEnded = false;
  /** Unix seconds, by the exporter's clock. */
  first = 0;
  last = 0;
  /** False if `first` is only a copy of `last`. */
  hasStart = true;

  /** Interface indexes; 0 if unknown. */
  input = 0;
  output = 0;
  isEgress = false;
  /** The rate that the record itself states, or 0. */
  samplingRate = 0;
  samplerId = UNSTATED;
  extra: Record<string, string> | null = null;

  /** Where a sampled packet's first bytes lie in the datagram. `bytes` is then its full length, or 0 if not stated. */
  headerAt = 0;
  headerLength = 0;
  headerType = HeaderType.ETHERNET;

  clear(): void {
    this.ipVersion = this.proto = this.sourcePort = this.destinationPort = this.vlan = this.outerVlan = 0;
    this.sourceMac = this.destinationMac = 0;
    this.packets = this.bytes = this.tcpFlags = this.reversePackets = this.reverseBytes = this.reverseTcpFlags = 0;
    this.input = this.output = this.samplingRate = this.headerLength = 0;
    this.icmp = this.samplerId = UNSTATED;
    this.isTotal = this.hasEnded = this.isEgress = false;
    this.sourceRole = Role.UNKNOWN;
    this.extra = null;
  }

  setAddresses(ipVersion: number, data: Uint8Array, sourceAt: number, destinationAt: number): void {
    const { addresses } = this;
    this.ipVersion = ipVersion;
    addresses[0] = int32(data, sourceAt);
    addresses[ADDRESS_WORDS] = int32(data, destinationAt);
    for (let word = 1; word < ADDRESS_WORDS; word++) {
      addresses[word] = ipVersion === 6 ? int32(data, sourceAt + 4 * word) : 0;
      addresses[ADDRESS_WORDS + word] = ipVersion === 6 ? int32(data, destinationAt + 4 * word) : 0;
    }
  }
}

/** Takes the scratch observation, which it may change. */
export type ObservationHandler = (seen: Observation) => void;
