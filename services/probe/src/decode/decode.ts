import { decodeEthernet, decodeLlc, decodeVlan, Ethertype } from './ethernet.js';
import { decodeIp, decodeIpv4, decodeIpv6 } from './ip.js';
import { firstLayerOf, LINKTYPE_ETHERNET } from './link-types.js';
import { decodeMpls } from './mpls.js';
import { ABSENT, Layer, Limit, Tunnel, type Packet } from './packet.js';
import { decodeCiscoHdlc, decodePpp, decodePppoe } from './ppp.js';
import { decodeCookedV1, decodeCookedV2, decodeLoopback, decodePpi } from './pseudo-headers.js';
import { decodeOtherTransport, decodeTcp, decodeUdp } from './transport.js';
import { decodeRadiotap, decodeWifi } from './wifi.js';

/** A longer frame is a corrupt record; the cap keeps offsets small integers. */
const MAX_WIRE_LENGTH = 1 << 28;

const DECODERS: Record<number, (packet: Packet) => Layer> = {
  [Layer.ETHERNET]: decodeEthernet,
  [Layer.VLAN]: decodeVlan,
  [Layer.LLC]: decodeLlc,
  [Layer.MPLS]: decodeMpls,
  [Layer.PPPOE]: decodePppoe,
  [Layer.PPP]: decodePpp,
  [Layer.CISCO_HDLC]: decodeCiscoHdlc,
  [Layer.LOOPBACK]: decodeLoopback,
  [Layer.COOKED_V1]: decodeCookedV1,
  [Layer.COOKED_V2]: decodeCookedV2,
  [Layer.PPI]: decodePpi,
  [Layer.RADIOTAP]: decodeRadiotap,
  [Layer.WIFI]: decodeWifi,
  [Layer.IP]: decodeIp,
  [Layer.IPV4]: decodeIpv4,
  [Layer.IPV6]: decodeIpv6,
  [Layer.TCP]: decodeTcp,
  [Layer.UDP]: decodeUdp,
  [Layer.TRANSPORT]: decodeOtherTransport,
};

function rewind(packet: Packet, tunnels: number): void {
  const { start, capturedLength, originalLength } = packet;
  const isPlausible = originalLength >= capturedLength && originalLength < MAX_WIRE_LENGTH;
  packet.payloadStart = start;
  packet.payloadEnd = start + capturedLength;
  packet.wireEnd = start + (isPlausible ? originalLength | 0 : capturedLength);
  packet.sourceMacAt = packet.destinationMacAt = ABSENT;
  packet.vlan = packet.outerVlan = packet.ethertype = packet.fragmentedLayers = 0;
  packet.sourcePort = packet.destinationPort = packet.tcpFlags = 0;
  packet.hasMpls = packet.isLaterFragment = false;
  packet.tunnel = Tunnel.NONE;
  packet.tunnelsLeft = tunnels;
}

function decodeFrom(packet: Packet, first: Layer): Layer {
  let layer = first;
  for (let depth = 0; layer > Layer.BROKEN; depth++) {
    if (depth === Limit.LAYERS) return Layer.BROKEN;
    layer = DECODERS[layer](packet);
  }
  return layer;
}

/** What a tunnel carries is neither IP nor a sound Ethernet frame, so the tunnel itself is the flow. */
function isTunnelOpaque(packet: Packet, outcome: Layer): boolean {
  if (outcome === Layer.BROKEN) return true;
  return outcome === Layer.NOT_IP && (packet.sourceMacAt < packet.ipStart || packet.ethertype === Ethertype.PPP);
}

function decodeUncommon(packet: Packet, layer: Layer, maxTunnels: number): Layer {
  let outcome = decodeFrom(packet, layer);
  for (let allowed = maxTunnels; packet.tunnel !== Tunnel.NONE && isTunnelOpaque(packet, outcome);) {
    allowed -= packet.tunnelsLeft + 1;
    rewind(packet, allowed);
    outcome = decodeFrom(packet, firstLayerOf(packet.linkType));
  }
  return outcome;
}

/**
 * Fills in `packet` from its frame, entering at most `maxTunnels` tunnels. Never throws.
 * The IP fields are valid only if the result is `Layer.COMPLETE`.
 */
export function decode(packet: Packet, maxTunnels: number): Layer {
  rewind(packet, maxTunnels);
  // The usual stack is called directly, so that it can be inlined.
  let layer = packet.linkType === LINKTYPE_ETHERNET ? decodeEthernet(packet) : firstLayerOf(packet.linkType);
  if (layer === Layer.IPV4) layer = decodeIpv4(packet);
  if (layer === Layer.TCP) layer = decodeTcp(packet);
  else if (layer === Layer.UDP) layer = decodeUdp(packet);
  if (layer > Layer.BROKEN) layer = decodeUncommon(packet, layer, maxTunnels);
  if (packet.payloadStart > packet.payloadEnd) clampPayload(packet);
  return layer;
}

/** The capture ends inside a header's options. The payload's length on the wire is kept. */
function clampPayload(packet: Packet): void {
  packet.wireEnd = packet.payloadEnd + Math.max(0, packet.wireEnd - packet.payloadStart);
  packet.payloadStart = packet.payloadEnd;
}
