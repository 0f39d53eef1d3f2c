// Each function either moves past a tunnel's header, or leaves the packet as it is and returns `Layer.COMPLETE`.
import { int32, uint16 } from '../../../../libs/net/integers.js';
import { Ethertype } from './ethernet.js';
import { Proto } from './ip.js';
import { has, Layer, Tunnel, type Packet } from './packet.js';

export const enum TunnelPort {
  GTP_U = 2152,
  VXLAN = 4789,
  GENEVE = 6081,
  /** The Linux default, from before the port was assigned; Flannel and Cilium use it. */
  LINUX_VXLAN = 8472,
}

const enum Gre {
  HEADER = 4,
  CHECKSUM = 0x8000,
  ROUTING = 0x4000,
  KEY = 0x2000,
  SEQUENCE = 0x1000,
  ACKNOWLEDGEMENT = 0x0080,
  VERSION = 0x0007,
}

const enum Erspan {
  TYPE_I_OR_II = 0x88be,
  TYPE_III = 0x22eb,
  II_HEADER = 8,
  III_HEADER = 12,
  III_IP_FRAME = 2,
  SESSION_ID = 0x03ff,
}

const enum Vxlan {
  HAS_ID = 0x08,
  GROUP_POLICY = 0x80,
}

const enum Gtp {
  HEADER = 8,
  LONG_HEADER = 12,
  /** The top four bits: version 1, and GTP rather than GTP'. */
  VERSION_1 = 3,
  HAS_EXTENSION = 0x04,
  OPTIONAL_FIELDS = 0x07,
  USER_DATA = 0xff,
}

const ERSPAN_SUBHEADER = 8;
const VXLAN_HEADER = 8;
const GENEVE_HEADER = 8;

function enter(packet: Packet, tunnel: Tunnel, id: number, headerLength: number, inner: Layer): Layer {
  if (inner === Layer.COMPLETE) return inner;
  if (packet.tunnel === Tunnel.NONE) {
    packet.tunnel = tunnel;
    packet.tunnelId = id;
  }
  packet.tunnelsLeft--;
  packet.payloadStart += headerLength;
  packet.sourcePort = packet.destinationPort = 0;
  // The carrier's VLAN says nothing about a frame that brings its own link header.
  if (inner === Layer.ETHERNET) packet.vlan = packet.outerVlan = packet.ethertype = 0;
  return inner;
}

function carriedLayer(ethertype: number): Layer {
  switch (ethertype) {
    case Ethertype.BRIDGED:
      return Layer.ETHERNET;
    case Ethertype.IPV4:
    case Ethertype.IPV6:
      return Layer.IP;
    case Ethertype.MPLS:
    case Ethertype.MPLS_MULTICAST:
      return Layer.MPLS;
    case Ethertype.PPP:
      return Layer.PPP;
    default:
      return Layer.COMPLETE;
  }
}

/** draft-foschiano-erspan. `offset` is the length of the GRE header. */
function enterErspan(packet: Packet, offset: number, isTypeIII: boolean): Layer {
  if (!has(packet, offset + Erspan.III_HEADER)) return Layer.COMPLETE;
  const { data } = packet;
  const at = packet.payloadStart + offset;
  const session = uint16(data, at + 2) & Erspan.SESSION_ID;
  if (!isTypeIII) return enter(packet, Tunnel.ERSPAN, session, offset + Erspan.II_HEADER, Layer.ETHERNET);
  const length = offset + Erspan.III_HEADER + (data[at + 11] & 1 ? ERSPAN_SUBHEADER : 0);
  const frameType = (data[at + 10] >> 2) & 0x1f;
  return enter(packet, Tunnel.ERSPAN, session, length, frameType === Erspan.III_IP_FRAME ? Layer.IP : Layer.ETHERNET);
}

/** RFC 2784 and 2890, and version 1 as PPTP uses it (RFC 2637). */
function enterGre(packet: Packet): Layer {
  if (!has(packet, Gre.HEADER)) return Layer.COMPLETE;
  const { data, payloadStart: at } = packet;
  const flags = uint16(data, at);
  const version = flags & Gre.VERSION;
  const keyAt = Gre.HEADER + (flags & Gre.CHECKSUM ? 4 : 0);
  let length = keyAt + (flags & Gre.KEY ? 4 : 0) + (flags & Gre.SEQUENCE ? 4 : 0);
  if (version === 1 && flags & Gre.ACKNOWLEDGEMENT) length += 4;
  if (version > 1 || flags & Gre.ROUTING || !has(packet, length)) return Layer.COMPLETE;

  const type = uint16(data, at + 2);
  if (type === Erspan.TYPE_III) return enterErspan(packet, length, true);
  if (type === Erspan.TYPE_I_OR_II) {
    // Type I has neither a sequence number nor a header of its own.
    if (flags & Gre.SEQUENCE) return enterErspan(packet, length, false);
    return enter(packet, Tunnel.ERSPAN, 0, length, Layer.ETHERNET);
  }
  const key = flags & Gre.KEY ? int32(data, at + keyAt) : 0;
  // In version 1 the key's upper half is a length, and its lower half the call id.
  return enter(packet, Tunnel.GRE, version === 1 ? key & 0xffff : key, length, carriedLayer(type));
}

/** RFC 7348. */
function enterVxlan(packet: Packet): Layer {
  const { data, payloadStart: at } = packet;
  if (!has(packet, VXLAN_HEADER) || (data[at] & ~Vxlan.GROUP_POLICY) !== Vxlan.HAS_ID) return Layer.COMPLETE;
  if (data[at + 7] !== 0) return Layer.COMPLETE;
  return enter(packet, Tunnel.VXLAN, int32(data, at + 4) >>> 8, VXLAN_HEADER, Layer.ETHERNET);
}

/** RFC 8926. */
function enterGeneve(packet: Packet): Layer {
  const { data, payloadStart: at } = packet;
  if (!has(packet, GENEVE_HEADER) || data[at] >> 6 !== 0) return Layer.COMPLETE;
  const length = GENEVE_HEADER + (data[at] & 0x3f) * 4;
  return enter(packet, Tunnel.GENEVE, int32(data, at + 4) >>> 8, length, carriedLayer(uint16(data, at + 2)));
}

/** 3GPP TS 29.281. */
function enterGtp(packet: Packet): Layer {
  const { data, payloadStart: at } = packet;
  if (!has(packet, Gtp.LONG_HEADER)) return Layer.COMPLETE;
  const flags = data[at];
  if (flags >> 4 !== Gtp.VERSION_1 || data[at + 1] !== Gtp.USER_DATA) return Layer.COMPLETE;
  let length: number = flags & Gtp.OPTIONAL_FIELDS ? Gtp.LONG_HEADER : Gtp.HEADER;
  // Each extension starts with its length in words, and ends with the type of the next or 0.
  while (flags & Gtp.HAS_EXTENSION && data[at + length - 1] !== 0) {
    const extension = has(packet, length + 1) ? data[at + length] * 4 : 0;
    length += extension;
    if (extension === 0 || !has(packet, length)) return Layer.COMPLETE;
  }
  return enter(packet, Tunnel.GTP_U, int32(data, at + 4), length, Layer.IP);
}

export function enterUdpTunnel(packet: Packet): Layer {
  if (packet.tunnelsLeft === 0) return Layer.COMPLETE;
  const port = packet.destinationPort;
  if (port === TunnelPort.VXLAN || port === TunnelPort.LINUX_VXLAN) return enterVxlan(packet);
  return port === TunnelPort.GENEVE ? enterGeneve(packet) : enterGtp(packet);
}

export function enterIpTunnel(packet: Packet): Layer {
  if (packet.tunnelsLeft === 0) return Layer.COMPLETE;
  if (packet.proto === Proto.GRE) return enterGre(packet);
  const carriesIp = packet.proto === Proto.IPV4 || packet.proto === Proto.IPV6;
  return carriesIp ? enter(packet, Tunnel.IP_IN_IP, 0, 0, Layer.IP) : Layer.COMPLETE;
}
