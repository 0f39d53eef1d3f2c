// The CIP Networks Library, volume 2 (EtherNet/IP), chapter 2: encapsulation and the common packet format.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const HEADER_BYTES = 24;
const STATUS = 8;
const OPTIONS = 20;
/** ListServices, ListIdentity, ListInterfaces, RegisterSession, UnRegisterSession, SendRRData, SendUnitData. */
const COMMANDS = ['04 00', '63 00', '64 00', '65 00', '66 00', '6f 00', '70 00'];

function fits(p: Payload): boolean {
  return HEADER_BYTES + p.le16(2) <= p.length && p.le32(OPTIONS) === 0;
}

function fills(p: Payload): boolean {
  return HEADER_BYTES + p.le16(2) === p.length && p.le32(STATUS) === 0 && p.le32(OPTIONS) === 0;
}

export const ethernetIp: Signature[] = [
  { l7: 'EthernetIP', over: TCP | UDP, ports: [44818], bytes: COMMANDS, test: fits },
  { l7: 'EthernetIP', over: TCP, bytes: ['65 00', '6f 00', '70 00'], test: fills },
  // Cyclic I/O: two items, a sequenced address and then connected data.
  { l7: 'CIP', over: UDP, bytes: ['02 00 02 80 08 00'], test: (p) => p.le16(14) === 0x00b1 },
];
