// The handshakes of single games, as their open-source servers (TrinityCore, PvPGN, Impostor, Grasscutter) and
// Armagetron's own source describe them.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const WOW_LOGON_SIZE = 2;

/** Warcraft III's W3GS: a marker, a message id and a length that counts the header. */
function isW3gs(p: Payload): boolean {
  const end = p.le16(2);
  return end >= 4 && (end === p.length || p.u8(end) === 0xf7);
}

/** A descriptor, a message id and a length in 16-bit words; the sender's id closes the datagram. */
function isArmagetron(p: Payload): boolean {
  return p.be16(0) > 0 && 8 + 2 * p.be16(4) === p.length;
}

export const titles: Signature[] = [
  { l7: 'WorldOfWarcraft', over: TCP, text: ['WORLD OF WARCRAFT CONNECTION'] },
  {
    l7: 'WorldOfWarcraft',
    over: TCP,
    bytes: ['?? ?? 57 4f 52 4c 44 20'],
    test: (p) => p.has(2, 'WORLD OF WARCRAFT CONNECTION'),
  },
  // The logon challenge names the game.
  {
    l7: 'WorldOfWarcraft',
    over: TCP,
    bytes: ['0? 0? ?? 00 57 6f 57 00'],
    test: (p) => 4 + p.le16(WOW_LOGON_SIZE) === p.length,
    role: 'client',
  },
  { l7: 'Warcraft3', over: TCP | UDP, ports: [6112], bytes: ['f7'], min: 4, test: isW3gs },
  // Demonware's NAT traversal: a type, version 2, an HMAC, an id and two addresses.
  {
    l7: 'Activision',
    over: UDP,
    ports: [3074],
    bytes: ['0? 02 00'],
    test: (p) => p.within(0, 0x0a, 0x0e) && p.length === 29,
  },
  // Hazel's hello, with nonce 1.
  {
    l7: 'AmongUs',
    over: UDP,
    ports: [22023, 22123, 22223, 22323, 22423, 22523, 22623],
    bytes: ['08 00 01'],
    min: 9,
    role: 'client',
  },
  // Connecting and accepting each have a magic at both ends.
  {
    l7: 'GenshinImpact',
    over: UDP,
    bytes: ['00 00 00 ff'],
    test: (p) => p.length === 20 && p.has(16, '\xff\xff\xff\xff'),
    role: 'client',
  },
  {
    l7: 'GenshinImpact',
    over: UDP,
    bytes: ['00 00 01 45'],
    test: (p) => p.length === 20 && p.has(16, '\x14\x51\x45\x45'),
    role: 'server',
  },
  { l7: 'Armagetron', over: UDP, ports: [4534], bytes: ['00'], min: 8, test: isArmagetron },
];
