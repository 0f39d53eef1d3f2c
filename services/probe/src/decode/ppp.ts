import { uint16 } from '../../../../libs/net/integers.js';
import { Ethertype, layerOfEthertype } from './ethernet.js';
import { has, Layer, type Packet } from './packet.js';

const enum PppProtocol {
  IPV4 = 0x21,
  IPV6 = 0x57,
  MPLS = 0x0281,
  MPLS_MULTICAST = 0x0283,
}

const ADDRESS_AND_CONTROL = 0xff03;
const PPPOE_HEADER = 6;
const PPPOE_SESSION_DATA = 0;
const CISCO_HEADER = 4;
const CISCO_UNICAST = 0x0f00;
const CISCO_BROADCAST = 0x8f00;

/** RFC 1661, with or without HDLC framing (RFC 1662) and protocol field compression. */
export function decodePpp(packet: Packet): Layer {
  if (!has(packet, 2)) return Layer.BROKEN;
  const { data } = packet;
  const lead = uint16(data, packet.payloadStart);
  // Serial links of either kind are captured under the same link types.
  if (lead === CISCO_UNICAST || lead === CISCO_BROADCAST) return Layer.CISCO_HDLC;
  if (lead === ADDRESS_AND_CONTROL) packet.payloadStart += 2;
  if (!has(packet, 2)) return Layer.BROKEN;

  let protocol = data[packet.payloadStart++];
  if ((protocol & 1) === 0) protocol = (protocol << 8) | data[packet.payloadStart++];
  if (protocol === PppProtocol.IPV4) return Layer.IPV4;
  if (protocol === PppProtocol.IPV6) return Layer.IPV6;
  if (protocol === PppProtocol.MPLS || protocol === PppProtocol.MPLS_MULTICAST) return Layer.MPLS;
  if (packet.ethertype === 0) packet.ethertype = Ethertype.PPP;
  return Layer.NOT_IP;
}

/** RFC 2516. */
export function decodePppoe(packet: Packet): Layer {
  if (!has(packet, PPPOE_HEADER)) return Layer.BROKEN;
  const isData = packet.data[packet.payloadStart + 1] === PPPOE_SESSION_DATA;
  packet.ethertype = isData ? Ethertype.PPPOE_SESSION : Ethertype.PPPOE_DISCOVERY;
  packet.payloadStart += PPPOE_HEADER;
  return isData ? Layer.PPP : Layer.NOT_IP;
}

/** RFC 1547, section 4.3.1. */
export function decodeCiscoHdlc(packet: Packet): Layer {
  if (!has(packet, CISCO_HEADER)) return Layer.BROKEN;
  packet.payloadStart += CISCO_HEADER;
  return layerOfEthertype(packet, uint16(packet.data, packet.payloadStart - 2));
}
