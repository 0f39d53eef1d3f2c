// SOME/IP (AUTOSAR PRS_SOMEIPProtocol) and the Train Real-time Data Protocol (IEC 61375-2-3, annex A).
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const SOMEIP_TP_FLAG = 0x20;
const TRDP_TYPES = ['Pd', 'Pp', 'Pr', 'Pe', 'Mn', 'Mr', 'Mp', 'Mq', 'Mc', 'Me'];

/** Request, request without reply, notification, response or error, with protocol version 1. */
function isSomeIp(p: Payload): boolean {
  const type = p.u8(14) & ~SOMEIP_TP_FLAG;
  const end = 8 + p.be32(4);
  if (p.u8(12) !== 1 || end < 16 || !p.within(15, 0, 0x5e)) return false;
  return (
    (type <= 2 || type === 0x80 || type === 0x81) &&
    (end === p.length || (p.u8(end + 12) === 1 && end + 8 + p.be32(end + 4) === p.length))
  );
}

/** The data follows a header of 40 bytes (process data) or 116 (messages), and is padded to four bytes. */
function isTrdp(p: Payload): boolean {
  const padding = p.length - (p.has(6, 'P') ? 40 : 116) - p.be32(20);
  return p.hasAny(6, TRDP_TYPES) && padding >= 0 && padding < 4;
}

export const vehicles: Signature[] = [
  { l7: 'SOMEIP', over: TCP | UDP, bytes: ['ff ff 81 00 00 00'], min: 16, test: isSomeIp },
  { l7: 'SOMEIP', over: TCP | UDP, bytes: ['?? ?? ?? ?? 00 00'], min: 16, test: isSomeIp, confirmations: 2 },
  { l7: 'SOMEIP', over: TCP | UDP, ports: [30490, 30491, 30501], min: 16, test: isSomeIp },
  { l7: 'TRDP', over: TCP | UDP, bytes: ['?? ?? ?? ?? 01 ?? 50', '?? ?? ?? ?? 01 ?? 4d'], min: 40, test: isTrdp },
];
