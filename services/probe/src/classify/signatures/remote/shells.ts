// Telnet's option negotiation (RFC 854), and rsh and rlogin (RFC 1282).
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const IAC = 0xff;
const SUBNEGOTIATION = 0xfa;
const WILL = 0xfb;
const DONT = 0xfe;
const LAST_OPTION = 49;

function isOption(p: Payload, at: number): boolean {
  return p.u8(at) === IAC && p.within(at + 1, SUBNEGOTIATION, DONT) && p.within(at + 2, 0, LAST_OPTION);
}

/** Two user names and a command or a terminal, each with a terminator. */
function isRshRequest(p: Payload): boolean {
  let strings = 0;
  for (let at = p.u8(0) === 0 ? 1 : 0; at < p.size; strings++) {
    const end = p.find('\0', at);
    if (end <= at || !p.printable(at, end - at)) return false;
    at = end + 1;
  }
  return strings === 3 || strings === 4;
}

export const shells: Signature[] = [
  { l7: 'Telnet', over: TCP, ports: [23], bytes: ['ff f?'], test: (p) => isOption(p, 0) },
  {
    l7: 'Telnet',
    over: TCP,
    bytes: ['ff f? ?? ff f?'],
    test: (p) => p.u8(1) >= WILL && isOption(p, 0) && isOption(p, 3),
  },
  { l7: 'RSH', over: TCP, ports: [512, 513, 514], min: 6, test: isRshRequest, role: 'client' },
  // Clients that write each string apart open with the port for standard error.
  {
    l7: 'RSH',
    over: TCP,
    ports: [512, 514],
    bytes: ['3?'],
    opening: true,
    test: (p) => p.afterDigits(0) === p.length - 1 && p.endsWith('\0'),
    role: 'client',
  },
];
