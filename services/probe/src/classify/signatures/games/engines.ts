// Networking libraries of games: RakNet, KCP, netcode 1.0x (Yojimbo), Tencent's TGCP and Nintendo's Pia.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const RAKNET_MAGIC = '\0\xff\xff\0\xfe\xfe\xfe\xfe\xfd\xfd\xfd\xfd\x12\x34\x56\x78';
/** Where the offline messages put the magic: after their id, a time, or a time and a GUID. */
const RAKNET_MAGIC_OFFSETS = [1, 9, 17];
const RAKNET_INDEX_BYTES = [0, 7, 3, 7, 10, 0, 3, 7];
const RAKNET_SPLIT = 0x10;
const KCP_HEADER_BYTES = 24;

function isRakNetOffline(p: Payload): boolean {
  for (let i = 0; i < RAKNET_MAGIC_OFFSETS.length; i++) if (p.has(RAKNET_MAGIC_OFFSETS[i], RAKNET_MAGIC)) return true;
  return false;
}

/** After a sequence number, frames tile the datagram: flags, a length in bits, and indexes by reliability. */
function isRakNetFrameSet(p: Payload): boolean {
  let at = 4;
  while (at + 3 <= p.size && (p.u8(at) & 0x0f) === 0 && p.be16(at + 1) > 0 && p.be16(at + 1) % 8 === 0) {
    const splitBytes = p.u8(at) & RAKNET_SPLIT ? 10 : 0;
    at += 3 + RAKNET_INDEX_BYTES[p.u8(at) >> 5] + splitBytes + p.be16(at + 1) / 8;
  }
  return at === p.length;
}

/** One record: a single sequence number or a range. */
function isRakNetAcknowledgement(p: Payload): boolean {
  return p.length === (p.u8(3) === 1 ? 7 : 10);
}

/** Segments of one conversation tile the datagram; each has one of four commands. */
function isKcp(p: Payload): boolean {
  let at = 0;
  while (at + KCP_HEADER_BYTES <= p.size && p.within(at + 4, 81, 84) && p.le32(at) === p.le32(0)) {
    at += KCP_HEADER_BYTES + p.le32(at + 20);
  }
  return at === p.length;
}

export const engines: Signature[] = [
  { l7: 'RakNet', over: UDP, bytes: ['?? 00 ff ff 00 fe fe fe'], test: isRakNetOffline },
  { l7: 'RakNet', over: UDP, bytes: ['01', '02', '1c'], min: 25, test: isRakNetOffline },
  { l7: 'RakNet', over: UDP, bytes: ['80', '84', '88', '8c'], min: 8, test: isRakNetFrameSet, confirmations: 2 },
  { l7: 'RakNet', over: UDP, bytes: ['c0 00 01 00', 'c0 00 01 01'], test: isRakNetAcknowledgement, confirmations: 2 },
  // Roblox puts a header of its own ahead of the offline message.
  {
    l7: 'RakNet',
    over: UDP,
    bytes: ['01 00 00'],
    min: 48,
    opening: true,
    test: (p) => p.has(1 + p.u8(3), RAKNET_MAGIC),
  },
  { l7: 'KCP', over: UDP, bytes: ['?? ?? ?? ?? 5?'], min: KCP_HEADER_BYTES, test: isKcp },
  { l7: 'Yojimbo', over: UDP, text: ['\0NETCODE 1.0'], role: 'client' },
  { l7: 'Nintendo', over: UDP, bytes: ['32 ab 98 64'], min: 12 },
  // A magic, then the versions of the header and of the body.
  { l7: 'TencentGames', over: TCP, bytes: ['33 66 00 0? 00 0?'], min: 16 },
];
