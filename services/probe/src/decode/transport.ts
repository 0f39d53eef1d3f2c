import { int32, uint16 } from '../../../../libs/net/integers.js';
import { Proto } from './ip.js';
import { has, Layer, type Packet } from './packet.js';
import { enterIpTunnel, enterUdpTunnel, TunnelPort } from './tunnels.js';

const PORTS = 4;
const TCP_FLAGS_END = 14;
const TCP_HEADER = 20;
const UDP_HEADER = 8;
const SCTP_HEADER = 12;

function readPorts(packet: Packet): void {
  const { data, payloadStart: at } = packet;
  packet.sourcePort = uint16(data, at);
  packet.destinationPort = uint16(data, at + 2);
}

/** A header that is cut short or malformed still gives its ports, but no payload. */
function withoutPayload(packet: Packet): Layer {
  if (has(packet, PORTS)) readPorts(packet);
  packet.payloadStart = packet.wireEnd = packet.payloadEnd;
  return Layer.COMPLETE;
}

/** RFC 9293. */
export function decodeTcp(packet: Packet): Layer {
  const { data, payloadStart: at } = packet;
  if (at + TCP_FLAGS_END > packet.payloadEnd) return withoutPayload(packet);
  const headerLength = (data[at + 12] >> 4) << 2;
  if (headerLength < TCP_HEADER) return withoutPayload(packet);
  readPorts(packet);
  packet.sequenceWord = int32(data, at + 4);
  packet.tcpFlags = data[at + 13];
  packet.payloadStart = at + headerLength;
  return Layer.COMPLETE;
}

/** RFC 768. */
export function decodeUdp(packet: Packet): Layer {
  if (packet.payloadStart + UDP_HEADER > packet.payloadEnd) return withoutPayload(packet);
  readPorts(packet);
  packet.payloadStart += UDP_HEADER;
  const port = packet.destinationPort;
  const mayBeTunnel =
    port === TunnelPort.VXLAN ||
    port === TunnelPort.GENEVE ||
    port === TunnelPort.GTP_U ||
    port === TunnelPort.LINUX_VXLAN ||
    packet.sourcePort === TunnelPort.GTP_U;
  return mayBeTunnel ? enterUdpTunnel(packet) : Layer.COMPLETE;
}

function decodePortsAndSkip(packet: Packet, headerLength: number): Layer {
  if (!has(packet, headerLength)) return withoutPayload(packet);
  readPorts(packet);
  packet.payloadStart += headerLength;
  return Layer.COMPLETE;
}

export function decodeOtherTransport(packet: Packet): Layer {
  switch (packet.proto) {
    case Proto.SCTP:
      return decodePortsAndSkip(packet, SCTP_HEADER);
    case Proto.UDP_LITE:
      return decodePortsAndSkip(packet, UDP_HEADER);
    case Proto.DCCP:
      return withoutPayload(packet);
    default:
      return enterIpTunnel(packet);
  }
}
