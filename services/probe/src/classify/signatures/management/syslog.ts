// Syslog (RFC 3164, 5424), and its octet-counted framing on TCP (RFC 6587).
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const MONTHS = ['Jan ', 'Feb ', 'Mar ', 'Apr ', 'May ', 'Jun ', 'Jul ', 'Aug ', 'Sep ', 'Oct ', 'Nov ', 'Dec '];
/** Devices agree on little after the priority, so away from the port a date or this much text must follow. */
const TEXT_BYTES = 16;

function isMessage(p: Payload, at: number): boolean {
  const end = p.afterDigits(at + 1);
  if (!p.has(at, '<') || end === at + 1 || end > at + 4 || !p.has(end, '>')) return false;
  return p.onPort(514) || p.hasAny(end + 1, MONTHS) || p.printable(end + 1, TEXT_BYTES);
}

function isCounted(p: Payload): boolean {
  const space = p.afterDigits(0);
  return space <= 5 && p.has(space, ' ') && isMessage(p, space + 1);
}

export const syslog: Signature[] = [
  { l7: 'Syslog', over: TCP | UDP, bytes: ['3c 3?'], test: (p) => isMessage(p, 0), role: 'client' },
  { l7: 'Syslog', over: TCP, bytes: ['3? 3?'], test: isCounted, role: 'client' },
];
