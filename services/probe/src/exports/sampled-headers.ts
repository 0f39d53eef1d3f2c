import type { Observation } from '../../../../libs/exports/observation.js';
import { uint16 } from '../../../../libs/net/integers.js';
import { readMac } from '../../../../libs/net/mac.js';
import { decode } from '../decode/decode.js';
import { ABSENT, Layer, Packet } from '../decode/packet.js';
import { hasIcmpHeader } from '../meter/roles.js';

/** Stands in for a length that the router left out, so that the IP header's own is believed. */
const LONGEST_FRAME = 0xffff;

/** Puts a sampled packet's first bytes through the packet decoder. */
export class SampledHeaders {
  /** Valid after `read`, until the next call. */
  readonly packet = new Packet();

  constructor(private readonly maxTunnels: number) {}

  /** Fills in the observation's flow, and returns whether the header held one. */
  read(data: Buffer, seen: Observation): boolean {
    const { packet } = this;
    packet.linkType = seen.headerType;
    packet.data = data;
    packet.start = seen.headerAt;
    packet.capturedLength = seen.headerLength;
    packet.originalLength = seen.bytes || LONGEST_FRAME;
    packet.time = seen.last;
    const isIp = decode(packet, this.maxTunnels) === Layer.COMPLETE;
    const ipEnd = isIp ? packet.wireEnd - packet.start : 0;
    seen.bytes ||= Math.max(ipEnd < LONGEST_FRAME ? ipEnd : 0, seen.headerLength);
    if (packet.vlan !== 0) {
      seen.vlan = packet.vlan;
      seen.outerVlan = packet.outerVlan;
    }
    if (packet.sourceMacAt !== ABSENT) seen.sourceMac = readMac(data, packet.sourceMacAt);
    if (packet.destinationMacAt !== ABSENT) seen.destinationMac = readMac(data, packet.destinationMacAt);
    if (!isIp) return false;
    seen.setAddresses(packet.ipVersion, data, packet.sourceAt, packet.destinationAt);
    seen.proto = packet.proto;
    seen.sourcePort = packet.sourcePort;
    seen.destinationPort = packet.destinationPort;
    seen.tcpFlags = packet.tcpFlags;
    if (hasIcmpHeader(packet)) seen.icmp = uint16(data, packet.payloadStart);
    return true;
  }
}
