// DCE 1.1 RPC (Open Group C706, chapter 12), with and without connections. PROFINET IO (IEC 61158-6-10) uses the latter.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const LITTLE_ENDIAN = 0x10;
const DATAGRAM_HEADER_BYTES = 80;
const INTERFACE_UUID = 24;
/** All but the first field of PROFINET's UUIDs, DEA0xxxx-6C97-11D1-8271-..., in both byte orders. */
const PROFINET_UUIDS = ['\x6c\x97\x11\xd1\x82\x71', '\x97\x6c\xd1\x11\x82\x71'];
const OBJECT_UUID = 8;

function length16(p: Payload, at: number): number {
  return p.u8(4) === LITTLE_ENDIAN ? p.le16(at) : p.be16(at);
}

function isFragment(p: Payload): boolean {
  const end = length16(p, 8);
  return p.within(1, 0, 1) && p.within(2, 0, 20) && end >= 16 && (end === p.length || p.u8(end) === 5);
}

function isDatagram(p: Payload): boolean {
  return p.within(1, 0, 10) && DATAGRAM_HEADER_BYTES + length16(p, 74) === p.length;
}

function isProfinet(p: Payload): boolean {
  return isDatagram(p) && (p.hasAny(INTERFACE_UUID + 4, PROFINET_UUIDS) || p.hasAny(OBJECT_UUID + 4, PROFINET_UUIDS));
}

const DATAGRAM = ['04 0? ?? ?? 00 0? 00', '04 0? ?? ?? 10 0? 00'];

export const dceRpc: Signature[] = [
  { l7: 'DCERPC', over: TCP, bytes: ['05 0? ?? ?? 10 00 00 00', '05 0? ?? ?? 00 00 00 00'], min: 16, test: isFragment },
  { l7: 'DCERPC', app: 'PROFINET_IO', over: UDP, bytes: DATAGRAM, min: DATAGRAM_HEADER_BYTES, test: isProfinet },
  { l7: 'DCERPC', over: UDP, bytes: DATAGRAM, min: DATAGRAM_HEADER_BYTES, test: isDatagram },
];
