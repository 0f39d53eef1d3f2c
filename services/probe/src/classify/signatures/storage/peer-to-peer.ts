// BitTorrent (BEP 3, 5, 14, 15, 29), Gnutella 0.6 and eDonkey.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const UTP_HEADER_BYTES = 20;
const LARGEST_WINDOW = 1 << 26;

/** A header, one extension at most, and no data. */
function isBareUtp(p: Payload): boolean {
  const extensionBytes = p.u8(1) === 0 ? 0 : 2 + p.u8(UTP_HEADER_BYTES + 1);
  return p.length === UTP_HEADER_BYTES + extensionBytes && p.be32(12) < LARGEST_WINDOW;
}

/** A SYN has measured no delay yet. */
function isUtpSyn(p: Payload): boolean {
  return p.be32(8) === 0 && isBareUtp(p);
}

/** An acknowledgement has a timestamp. */
function isUtpState(p: Payload): boolean {
  return p.be32(4) > 0 && isBareUtp(p);
}

/** A hello or its answer, with the length of what follows the header. */
function isEDonkeyHello(p: Payload): boolean {
  return 5 + p.le32(1) === p.length;
}

export const peerToPeer: Signature[] = [
  { l7: 'BitTorrent', over: TCP, text: ['\x13BitTorrent protocol'] },
  // The distributed hash table's queries, replies and errors; local discovery.
  {
    l7: 'BitTorrent',
    over: UDP,
    text: ['d1:ad2:', 'd1:rd2:', 'd1:eli2', 'd2:ip6:', 'd2:ip18:', 'BT-SEARCH * HTTP/1.1'],
  },
  // A tracker's connect request.
  { l7: 'BitTorrent', over: UDP, bytes: ['00 00 04 17 27 10 19 80 00 00 00 00'], role: 'client' },
  { l7: 'BitTorrent', over: UDP, bytes: ['41 00', '41 02'], min: UTP_HEADER_BYTES, test: isUtpSyn, role: 'client' },
  { l7: 'BitTorrent', over: UDP, bytes: ['21 00', '21 01'], min: UTP_HEADER_BYTES, test: isUtpState, confirmations: 2 },
  { l7: 'BitTorrent', over: UDP, bytes: ['01 00'], test: (p) => p.has(UTP_HEADER_BYTES, '\x13BitTorrent protocol') },
  { l7: 'Gnutella', over: TCP, text: ['GNUTELLA CONNECT/', 'GNUTELLA/0.', 'GNUTELLA OK'] },
  // Gnutella 2's datagrams; then a plain message: id, type, hops to live and hops made, and the body's length.
  { l7: 'Gnutella', over: UDP, bytes: ['47 4e 44 0?'], min: 8 },
  {
    l7: 'Gnutella',
    over: UDP,
    ports: [6346, 6347],
    min: 23,
    test: (p) => p.within(17, 1, 7) && 23 + p.le32(19) === p.length,
  },
  { l7: 'eDonkey', over: TCP, bytes: ['e3 ?? 0? 00 00 01', 'e3 ?? 0? 00 00 4c'], min: 28, test: isEDonkeyHello },
];
