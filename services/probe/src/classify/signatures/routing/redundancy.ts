// BFD (RFC 5880), HSRP (RFC 2281, and Cisco's version 2) and Check Point's cluster control protocol.
import type { Payload } from '../payload.js';
import { UDP, type Signature } from '../signature.js';

const HSRP_PORTS = [1985, 2029];

/** Version 1, a multiplier and a discriminator that are not 0, and the packet's own length. */
function isBfd(p: Payload): boolean {
  return p.u8(2) > 0 && p.u8(3) === p.length && p.be32(4) > 0;
}

export const redundancy: Signature[] = [
  { l7: 'BFD', over: UDP, ports: [3784, 3785, 4784, 6784], bytes: ['2?', '3?'], min: 24, test: isBfd },
  // Hello, coup and resign have 20 bytes, or more with MD5; an advertisement is shorter.
  {
    l7: 'HSRP',
    over: UDP,
    ports: HSRP_PORTS,
    bytes: ['00 0?'],
    min: 16,
    test: (p) => p.within(1, 0, 3) && p.within(2, 0, 16) && p.be32(0) > 0,
  },
  // Version 2's group state and interface state, each as type and length.
  { l7: 'HSRP', over: UDP, ports: HSRP_PORTS, bytes: ['01 28 02', '02 04'], min: 6 },
  { l7: 'CPHA', over: UDP, ports: [8116], bytes: ['1a 90'], min: 20 },
];
