// The local protocols of Tuya and TP-Link devices, as their open-source clients (tinytuya, python-kasa) describe them.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

/** TP-Link XORs each byte with the one before, starting from 171, so the JSON's `{"` always reads the same. */
const TPLINK_OPENING = 'd0 f2';
const CLOSING_BRACE = 0x7d;

function endsTpLinkJson(p: Payload): boolean {
  return p.size === p.length && (p.u8(p.size - 1) ^ p.u8(p.size - 2)) === CLOSING_BRACE;
}

export const smartHome: Signature[] = [
  { l7: 'TuyaLP', over: TCP | UDP, bytes: ['00 00 55 aa'], test: (p) => p.endsWith('\0\0\xaa\x55') },
  { l7: 'TuyaLP', over: TCP | UDP, bytes: ['00 00 66 99'], test: (p) => p.endsWith('\0\0\x99\x66') },
  { l7: 'TPLINK_SHP', over: UDP, ports: [9999], bytes: [TPLINK_OPENING], min: 8, test: endsTpLinkJson },
  { l7: 'TPLINK_SHP', over: TCP, bytes: [`00 00 ?? ?? ${TPLINK_OPENING}`], test: (p) => 4 + p.be32(0) === p.length },
];
