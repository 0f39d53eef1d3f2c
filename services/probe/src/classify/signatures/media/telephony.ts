// SIP (RFC 3261), MGCP (RFC 3435), Megaco (RFC 3525), H.225 (ITU-T H.323), IAX2 (RFC 5456), Cisco's SCCP and BFCP (RFC 8855).
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const SIP_METHODS = [
  'INVITE',
  'REGISTER',
  'OPTIONS',
  'ACK',
  'BYE',
  'CANCEL',
  'SUBSCRIBE',
  'NOTIFY',
  'PUBLISH',
  'MESSAGE',
  'INFO',
  'PRACK',
  'UPDATE',
  'REFER',
];
const MGCP_VERBS = ['EPCF ', 'CRCX ', 'MDCX ', 'DLCX ', 'RQNT ', 'NTFY ', 'AUEP ', 'AUCX ', 'RSIP '];
/** The object identifier of H.225.0, 0.0.8.2250.0, less its version. */
const H225_OID = '\x06\x00\x08\x91\x4a\x00';
const SKINNY_HEADER_BYTES = 8;

/** A length that leaves out the header, a version, and a message id. */
function isSkinny(p: Payload): boolean {
  const end = SKINNY_HEADER_BYTES + p.le32(0);
  return end >= 12 && p.le16(10) === 0 && (end === p.length || p.le32(end + 4) === p.le32(4));
}

/** A full frame of the protocol's own type, whose information elements tile the rest. */
function isIaxControl(p: Payload): boolean {
  if (p.u8(0) < 0x80 || p.u8(10) !== 6 || !p.within(11, 1, 41)) return false;
  let at = 12;
  while (at + 2 <= p.size) at += 2 + p.u8(at + 1);
  return at === p.length;
}

/** Version 1 or 2, a primitive, and the length in words of what follows the header. */
function isBfcp(p: Payload): boolean {
  return p.within(1, 1, 18) && 12 + 4 * p.be16(2) === p.length;
}

export const telephony: Signature[] = [
  {
    l7: 'SIP',
    over: TCP | UDP,
    text: SIP_METHODS.map((method) => `${method} `),
    test: (p) => p.lineEndsWith(' SIP/2.0'),
    role: 'client',
  },
  { l7: 'SIP', over: TCP | UDP, text: ['SIP/2.0 '], test: (p) => p.digits(8, 3), role: 'server' },
  { l7: 'MGCP', over: UDP, text: MGCP_VERBS, test: (p) => p.digits(5, 1) && p.contains(' MGCP ') },
  {
    l7: 'Megaco',
    over: TCP | UDP,
    text: ['MEGACO/', '!/1 ', '!/2 ', '!/3 '],
    test: (p) => p.contains('[') || p.contains('<'),
  },
  // Q.931 with a two-byte call reference, in a TPKT.
  { l7: 'H323', over: TCP, bytes: ['03 00 ?? ?? 08 02'], min: 9, test: (p) => p.be16(2) === p.length },
  { l7: 'H323', over: TCP, ports: [1720], bytes: ['08 02'], test: (p) => p.contains(H225_OID) },
  { l7: 'H323', over: UDP, ports: [1718, 1719], test: (p) => p.contains(H225_OID) },
  { l7: 'IAX', over: UDP, ports: [4569], min: 12, test: isIaxControl },
  {
    l7: 'CiscoSkinny',
    over: TCP,
    ports: [2000],
    bytes: ['?? 0? 00 00 00 00 00 00', '?? 0? 00 00 1? 00 00 00'],
    min: 12,
    test: isSkinny,
  },
  {
    l7: 'BFCP',
    over: TCP | UDP,
    bytes: ['20 ?? 00', '30 ?? 00', '40 ?? 00', '50 ?? 00'],
    min: 12,
    test: isBfcp,
    confirmations: 2,
  },
];
