import { uint16 } from '../../../../libs/net/integers.js';
import { has, Layer, type Packet } from './packet.js';

export const enum Ethertype {
  IPV4 = 0x0800,
  ARP = 0x0806,
  /** Transparent Ethernet bridging: a whole frame inside a tunnel. */
  BRIDGED = 0x6558,
  VLAN = 0x8100,
  IPV6 = 0x86dd,
  PPP = 0x880b,
  MPLS = 0x8847,
  MPLS_MULTICAST = 0x8848,
  PPPOE_DISCOVERY = 0x8863,
  PPPOE_SESSION = 0x8864,
  SERVICE_VLAN = 0x88a8,
  /** Double tagging before IEEE 802.1ad. */
  LEGACY_QINQ = 0x9100,
}

const ETHERNET_HEADER = 14;
const VLAN_TAG = 4;
const VLAN_ID_MASK = 0x0fff;
/** A smaller type field is an IEEE 802.3 length. */
const MIN_ETHERTYPE = 0x0600;
const SNAP_HEADER = 8;
const SNAP_SAPS = 0xaaaa;
/** The last byte of the IEEE 802.1H organisation code, which like 0 says that an ethertype follows. */
const BRIDGE_TUNNEL_OUI = 0xf8;

export function layerOfEthertype(packet: Packet, ethertype: number): Layer {
  switch (ethertype) {
    case Ethertype.IPV4:
      return Layer.IPV4;
    case Ethertype.IPV6:
      return Layer.IPV6;
    case Ethertype.VLAN:
    case Ethertype.SERVICE_VLAN:
    case Ethertype.LEGACY_QINQ:
      return Layer.VLAN;
    case Ethertype.MPLS:
    case Ethertype.MPLS_MULTICAST:
      return Layer.MPLS;
    case Ethertype.PPPOE_SESSION:
      return Layer.PPPOE;
  }
  if (ethertype < MIN_ETHERTYPE) return Layer.LLC;
  packet.ethertype = ethertype;
  return Layer.NOT_IP;
}

export function decodeEthernet(packet: Packet): Layer {
  const at = packet.payloadStart;
  if (at + ETHERNET_HEADER > packet.payloadEnd) return Layer.BROKEN;
  packet.destinationMacAt = at;
  packet.sourceMacAt = at + 6;
  packet.payloadStart = at + ETHERNET_HEADER;
  const ethertype = uint16(packet.data, at + 12);
  return ethertype === Ethertype.IPV4 ? Layer.IPV4 : layerOfEthertype(packet, ethertype);
}

export function decodeVlan(packet: Packet): Layer {
  if (!has(packet, VLAN_TAG)) return Layer.BROKEN;
  const { data, payloadStart: at } = packet;
  const id = uint16(data, at) & VLAN_ID_MASK;
  // Id 0 carries only a priority.
  if (id !== 0) {
    packet.outerVlan = packet.vlan;
    packet.vlan = id;
  }
  packet.payloadStart = at + VLAN_TAG;
  return layerOfEthertype(packet, uint16(data, at + 2));
}

/** IEEE 802.2, which leads to IP only through SNAP (RFC 1042). */
export function decodeLlc(packet: Packet): Layer {
  const { data, payloadStart: at } = packet;
  if (!has(packet, SNAP_HEADER) || uint16(data, at) !== SNAP_SAPS || uint16(data, at + 3) !== 0) return Layer.NOT_IP;
  if (data[at + 5] !== 0 && data[at + 5] !== BRIDGE_TUNNEL_OUI) return Layer.NOT_IP;
  packet.payloadStart = at + SNAP_HEADER;
  return layerOfEthertype(packet, uint16(data, at + 6));
}
