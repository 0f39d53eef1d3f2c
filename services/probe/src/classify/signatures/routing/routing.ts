// BGP (RFC 4271), LDP (RFC 5036), LISP (RFC 9300, 9301) and OpenFlow 1.0 to 1.5.
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const BGP_MARKER = Array(16).fill('ff').join(' ');
const LDP_HEADER_BYTES = 10;
const OPENFLOW_VERSIONS = ['01', '02', '03', '04', '05', '06'];

/** Version and length, the label space's id, then a message that fits. */
function isLdp(p: Payload): boolean {
  const end = 4 + p.be16(2);
  return (
    end <= p.length && p.be16(LDP_HEADER_BYTES + 2) >= 4 && LDP_HEADER_BYTES + 4 + p.be16(LDP_HEADER_BYTES + 2) <= end
  );
}

function isOpenFlow(p: Payload): boolean {
  const end = p.be16(2);
  return p.within(1, 0, 35) && end >= 8 && (end === p.length || p.u8(end) === p.u8(0));
}

/** An eight-byte header, then an IP packet that fills the rest. */
function isLispData(p: Payload): boolean {
  return (p.u8(8) === 0x45 && 8 + p.be16(10) === p.length) || (p.u8(8) >> 4 === 6 && 48 + p.be16(12) === p.length);
}

export const routing: Signature[] = [
  { l7: 'BGP', over: TCP, bytes: [BGP_MARKER], min: 19, test: (p) => p.be16(16) >= 19 && p.within(18, 1, 5) },
  { l7: 'LDP', over: TCP | UDP, ports: [646], bytes: ['00 01'], min: 18, test: isLdp },
  // Map-Request, -Reply, -Register and -Notify count their records in the fourth byte; the last wraps a request.
  {
    l7: 'LISP',
    over: UDP,
    ports: [4342],
    bytes: ['1? ?? ?? 0?', '2? 00 ?? 0?', '3? 00 ?? 0?', '4? 00 ?? 0?', '8? 00 00 00'],
    min: 20,
  },
  { l7: 'LISP', over: UDP, ports: [4341], test: isLispData },
  // Reliable transport (draft-ietf-lisp-map-server-reliable-transport) ends each message in a marker.
  { l7: 'LISP', over: TCP, ports: [4342], bytes: ['00'], test: (p) => p.has(p.be16(2) - 4, '\x9f\xac\xad\xe9') },
  { l7: 'OpenFlow', over: TCP, ports: [6633, 6653], bytes: OPENFLOW_VERSIONS, min: 8, test: isOpenFlow },
  // A hello with a version bitmap.
  { l7: 'OpenFlow', over: TCP, bytes: ['0? 00 00 10 ?? ?? ?? ?? 00 01 00 08 00 00 00'], test: isOpenFlow },
];
