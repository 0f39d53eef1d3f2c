// One UDP datagram, from 10.0.0.1:40000 to 192.0.2.1:53, in every link and wrapping that the probe decodes.
import { bytes, ethernet, ipv4, ipv6, udp, vlanTag } from './frames.js';

export const DATAGRAM = ipv4(17, udp(40000, 53, Buffer.from('payload')));
export const FRAME = ethernet(0x0800, DATAGRAM, { from: '0200000000aa', to: '0200000000bb' });

const CARRIER = { from: '172.16.0.1', to: '172.16.0.2' };
export const carried = (proto, ...parts) => ethernet(0x0800, ipv4(proto, bytes(...parts), CARRIER));
export const overUdp = (port, ...parts) => carried(17, udp(50000, port, bytes(...parts)));
export const vxlan = (frame) => overUdp(4789, '08000000 00002a00', frame);

const SNAP = 'aaaa03 000000 0800';
const [A, B, AP] = ['0200000000aa', '0200000000bb', '0200000000cc'];
const WIFI_TO_AP = bytes('0801 0000', AP, A, B, '0000', SNAP, DATAGRAM);
const MACS = { client: { mac: 0x0200000000aa }, server: { mac: 0x0200000000bb } };
const tunnel = (kind, id) => ({ details: { tunnel: { kind, id } } });

/** Name, link type, frame, and what its flow has beyond the datagram's addresses and ports. */
export const WRAPPINGS = [
  ['Ethernet', 1, FRAME, MACS],
  ['Ethernet with SNAP', 1, ethernet(43, bytes(SNAP, DATAGRAM)), {}],
  ['BSD loopback', 0, bytes('02000000', DATAGRAM), {}],
  ['OpenBSD loopback', 108, bytes('00000002', DATAGRAM), {}],
  ['raw IP', 101, DATAGRAM, { client: { mac: 0 } }],
  ['cooked v1', 113, bytes('0000 0001 0006', A, '0000 0800', DATAGRAM), { client: MACS.client }],
  ['cooked v2', 276, bytes('0800 0000 00000002 0001 00 06', A, '0000', DATAGRAM), { client: MACS.client }],
  ['PPP', 9, bytes('ff03 0021', DATAGRAM), {}],
  ['compressed PPP', 9, bytes('21', DATAGRAM), {}],
  ['Cisco HDLC', 104, bytes('0f00 0800', DATAGRAM), {}],
  ['Cisco HDLC called PPP', 50, bytes('0f00 0800', DATAGRAM), {}],
  ['PPI', 192, bytes('0000 0c00 01000000 00000000', FRAME), MACS],
  ['802.11 to the access point', 105, WIFI_TO_AP, MACS],
  ['802.11 QoS from the access point', 105, bytes('8802 0000', B, AP, A, '0000 0000', SNAP, DATAGRAM), MACS],
  ['802.11 with a padded header', 105, bytes('8802 0000', B, AP, A, '0000 0000 0000', SNAP, DATAGRAM), MACS],
  ['802.11 with four addresses', 105, bytes('0803 0000', AP, AP, B, '0000', A, SNAP, DATAGRAM), MACS],
  ['802.11 aggregate', 105, bytes('8801 0000', AP, A, AP, '0000 8000', B, A, '002b', SNAP, DATAGRAM), MACS],
  ['radiotap', 127, bytes('0000 0800 00000000', WIFI_TO_AP), MACS],
  ['802.11 in PPI', 192, bytes('0000 0800 69000000', WIFI_TO_AP), MACS],
  ['QinQ', 1, ethernet(0x88a8, vlanTag(7, 0x8100, vlanTag(0xe009, 0x0800, DATAGRAM))), { vlan: 9, outerVlan: 7 }],
  ['PPPoE in a VLAN', 1, ethernet(0x8100, vlanTag(5, 0x8864, bytes('1100 0001 0025 0021', DATAGRAM))), { vlan: 5 }],
  ['two MPLS labels', 1, ethernet(0x8847, bytes('00010040 00020140', DATAGRAM)), {}],
  ['a pseudowire', 1, ethernet(0x8847, bytes('00020140 00000000', FRAME)), MACS],
  ['GRE with all options', 1, carried(47, 'b000 0800 00000000 fffffffe 00000001', DATAGRAM), tunnel('GRE', 0xfffffffe)],
  ['bridged GRE', 1, carried(47, '0000 6558', FRAME), { ...MACS, ...tunnel('GRE', 0) }],
  ['MPLS in GRE', 1, carried(47, '0000 8847 00020140', DATAGRAM), tunnel('GRE', 0)],
  ['PPTP', 1, carried(47, '3081 880b 0025 0007 00000001 00000001 0021', DATAGRAM), tunnel('GRE', 7)],
  ['ERSPAN I', 1, carried(47, '0000 88be', FRAME), tunnel('ERSPAN', 0)],
  ['ERSPAN II', 1, carried(47, '1000 88be 00000001 1000 0123 00000000', FRAME), tunnel('ERSPAN', 0x123)],
  [
    'ERSPAN III with a subheader',
    1,
    carried(47, '0000 22eb 2000 0005 00000000 0000 0001', Buffer.alloc(8), FRAME),
    tunnel('ERSPAN', 5),
  ],
  ['VXLAN', 1, vxlan(FRAME), { ...MACS, ...tunnel('VXLAN', 42) }],
  ['Geneve with an option', 1, overUdp(6081, '0200 6558 00006300', Buffer.alloc(8), FRAME), tunnel('Geneve', 99)],
  [
    'GTP-U with an extension',
    1,
    overUdp(2152, '34ff 002b 00000309 0000 00 85 01 0000 00', DATAGRAM),
    tunnel('GTP-U', 777),
  ],
  ['IPv4 in IPv4', 1, carried(4, DATAGRAM), tunnel('IP-in-IP', 0)],
  [
    'IPv4 in IPv6 with an option',
    1,
    ethernet(0x86dd, ipv6(60, bytes('0400 040104 010100', DATAGRAM))),
    tunnel('IP-in-IP', 0),
  ],
  [
    'a VLAN in VXLAN in ERSPAN',
    1,
    carried(47, '0000 88be', vxlan(ethernet(0x8100, vlanTag(3, 0x0800, DATAGRAM)))),
    { vlan: 3, ...tunnel('ERSPAN', 0) },
  ],
];
