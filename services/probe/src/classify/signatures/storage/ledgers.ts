// The peer protocols of Bitcoin, Monero (Levin), Ethereum (devp2p: discovery version 4 and RLPx) and Nano.
import type { Payload } from '../payload.js';
import { portRange, TCP, UDP, type Signature } from '../signature.js';

const BITCOIN_COMMAND = 4;
/** Ethereum's discovery packets open with a hash and a signature. */
const DISCOVERY_TYPE = 97;
const RLP_SHORT_LIST = 0xc0;
const RLP_LONG_LIST = 0xf7;

/** A packet type, then an RLP list that fills the rest. */
function isDiscovery(p: Payload): boolean {
  const list = DISCOVERY_TYPE + 1;
  if (!p.within(DISCOVERY_TYPE, 1, 6) || !p.within(DISCOVERY_TYPE - 1, 0, 1)) return false;
  if (p.u8(list) === RLP_LONG_LIST + 1) return list + 2 + p.u8(list + 1) === p.length;
  if (p.u8(list) === RLP_LONG_LIST + 2) return list + 3 + p.be16(list + 1) === p.length;
  return p.within(list, RLP_SHORT_LIST, RLP_LONG_LIST) && list + 1 + p.u8(list) - RLP_SHORT_LIST === p.length;
}

/** The highest, the used and the lowest version, then the message's type. */
function isNano(p: Payload): boolean {
  return p.within(2, 1, 0x30) && p.within(3, 1, p.u8(2)) && p.within(4, 1, p.u8(3)) && p.within(5, 2, 0x0f);
}

export const ledgers: Signature[] = [
  // The main network, the test networks 3 and 4, regtest and signet.
  {
    l7: 'BITCOIN',
    over: TCP,
    bytes: ['f9 be b4 d9', '0b 11 09 07', '1c 16 3f 28', 'fa bf b5 da', '0a 03 cf 40'],
    min: 20,
    test: (p) => p.printable(BITCOIN_COMMAND, 2),
  },
  { l7: 'Monero', over: TCP, bytes: ['01 21 01 01 01 01 01 01'] },
  { l7: 'ETHEREUM', over: UDP, min: DISCOVERY_TYPE + 3, test: isDiscovery },
  // EIP-8: a size, then an uncompressed public key.
  {
    l7: 'ETHEREUM',
    over: TCP,
    ports: portRange(30300, 30305),
    bytes: ['0? ?? 04'],
    min: 67,
    test: (p) => 2 + p.be16(0) === p.length,
  },
  { l7: 'Nano', over: TCP, text: ['RA', 'RB', 'RC', 'RX'], min: 8, test: isNano },
];
