// The CQL binary protocol, versions 3 to 5: version, flags, stream, opcode, length. Nodes greet each other by a magic.
import type { Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

const HEADER_BYTES = 9;
const LAST_OPCODE = 0x10;

function isFrame(p: Payload): boolean {
  return p.within(1, 0, 0x1f) && p.within(4, 0, LAST_OPCODE) && HEADER_BYTES + p.be32(5) === p.length;
}

export const cassandra: Signature[] = [
  {
    l7: 'Cassandra',
    over: TCP,
    ports: [9042],
    bytes: ['03', '04', '05', '83', '84', '85'],
    min: HEADER_BYTES,
    test: isFrame,
  },
  {
    l7: 'Cassandra',
    over: TCP,
    bytes: ['03', '04', '05', '83', '84', '85'],
    test: (p) => isFrame(p) && p.contains('\0\x0bCQL_VERSION'),
  },
  { l7: 'Cassandra', over: TCP, bytes: ['ca 55 2d fa'], opening: true, role: 'client' },
];
