import { uint16 } from '../../../../libs/net/integers.js';
import { Ethertype } from './ethernet.js';
import { has, Layer, type Packet } from './packet.js';

const LABEL = 4;
const BOTTOM_OF_STACK = 0x01;
const CONTROL_WORD = 4;
const ETHERTYPE_OFFSET = 12;

function looksLikeEthernet(packet: Packet, skip: number): boolean {
  if (!has(packet, skip + ETHERTYPE_OFFSET + 2)) return false;
  const type = uint16(packet.data, packet.payloadStart + skip + ETHERTYPE_OFFSET);
  return type === Ethertype.IPV4 || type === Ethertype.IPV6 || type === Ethertype.VLAN || type === Ethertype.ARP;
}

/** RFC 3032. Nothing names the payload, so its first nibble decides, as in RFC 4928. */
export function decodeMpls(packet: Packet): Layer {
  const { data } = packet;
  packet.hasMpls = true;
  do {
    if (!has(packet, LABEL + 1)) return Layer.BROKEN;
    packet.payloadStart += LABEL;
  } while ((data[packet.payloadStart - 2] & BOTTOM_OF_STACK) === 0);

  const nibble = data[packet.payloadStart] >> 4;
  if (nibble === 4 || nibble === 6) return Layer.IP;
  // An Ethernet pseudowire (RFC 4448), with or without its control word.
  if (nibble === 0 && looksLikeEthernet(packet, CONTROL_WORD)) {
    packet.payloadStart += CONTROL_WORD;
    return Layer.ETHERNET;
  }
  if (looksLikeEthernet(packet, 0)) return Layer.ETHERNET;
  packet.ethertype = Ethertype.MPLS;
  return Layer.NOT_IP;
}
