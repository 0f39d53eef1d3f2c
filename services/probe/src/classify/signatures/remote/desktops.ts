// RDP ([MS-RDPBCGR] 2.2.1, [MS-RDPEUDP] 2.2.2), VNC (RFC 6143), XDMCP 1.1, and the greetings of Citrix ICA, NoMachine,
// TeamViewer, Radmin and VMware's authentication daemon.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const NEGOTIATION_BYTES = 8;
/** After the TPKT header and the fixed part of an X.224 connection request or confirmation. */
const X224_END = 11;

function isRdpConnection(p: Payload): boolean {
  if (p.be16(2) !== p.length || p.u8(4) + 5 !== p.length) return false;
  const negotiates = p.within(X224_END, 1, 3) && p.le16(X224_END + 2) === NEGOTIATION_BYTES;
  return negotiates || p.has(X224_END, 'Cookie: ') || p.onPort(3389);
}

function isXdmcp(p: Payload): boolean {
  return p.within(3, 1, 14) && 6 + p.be16(4) === p.length;
}

export const desktops: Signature[] = [
  { l7: 'RDP', over: TCP, bytes: ['03 00 0? ?? ?? e0'], test: isRdpConnection, role: 'client' },
  { l7: 'RDP', over: TCP, bytes: ['03 00 00 ?? ?? d0'], test: isRdpConnection, role: 'server' },
  { l7: 'RDP', over: TCP, ports: [3389], bytes: ['03 00 ?? ?? 02 f0 80'], test: (p) => p.be16(2) === p.length },
  // A SYN acknowledges nothing, and is padded to the path's size.
  {
    l7: 'RDP',
    over: UDP,
    ports: [3389],
    bytes: ['ff ff ff ff'],
    test: (p) => (p.be16(6) & 1) === 1 && p.length >= 1132 && p.length <= 1232 && p.u8(4) === 0,
    role: 'client',
  },
  { l7: 'VNC', over: TCP, text: ['RFB 00'], test: (p) => p.has(7, '.') && p.digits(8, 3) && p.has(11, '\n') },
  { l7: 'XDMCP', over: UDP, ports: [177], bytes: ['00 01 00'], test: isXdmcp },
  // Plain, and inside the Common Gateway Protocol.
  { l7: 'Citrix', over: TCP, text: ['\x7f\x7fICA\0', '\x1aCGP/01'] },
  { l7: 'NoMachine', over: TCP, text: ['NXSH-', 'NXD-'], test: (p) => p.isLine() },
  { l7: 'NoMachine', over: UDP, ports: [4000], bytes: ['01 00 01 00'], min: 10, test: (p) => p.le16(4) === p.length },
  { l7: 'TeamViewer', over: TCP, ports: [5938], bytes: ['17 24', '11 30'], min: 5 },
  { l7: 'TeamViewer', over: TCP, bytes: ['17 24'], test: (p) => 5 + p.le16(3) === p.length, confirmations: 2 },
  {
    l7: 'TeamViewer',
    over: UDP,
    bytes: ['?? ?? 00 00 ?? ?? 00 00 ?? ?? ?? 17 24'],
    test: (p) => 16 + p.le16(14) === p.length,
  },
  // A version query: a marker, the body's length, its checksum and the one-byte body.
  {
    l7: 'Radmin',
    over: TCP,
    bytes: ['01 00 00 00 01 00 00 00 08 08'],
    opening: true,
    test: (p) => p.length === 10,
    role: 'client',
  },
  { l7: 'Radmin', over: TCP, ports: [4899], bytes: ['01 00 00 00'], min: 10, test: (p) => 9 + p.be32(1) === p.length },
  { l7: 'VMware', over: TCP, text: ['220 VMware Authentication Daemon'], role: 'server' },
];
