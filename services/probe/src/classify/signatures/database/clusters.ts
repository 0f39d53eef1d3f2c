// Elasticsearch's transport protocol, and the TCP transport of Canonical's Raft library (dqlite).
import { MISSING, type Payload } from '../payload.js';
import { TCP, type Signature } from '../signature.js';

/** A marker, a length, a request id and status flags. */
function isElasticsearch(p: Payload): boolean {
  return p.be32(2) >= 13 && 6 + p.be32(2) >= p.length && p.within(14, 0, 0x0f);
}

/** 64-bit words: protocol 1, the server's id, and the padded length of its "address:port". */
function isRaftHandshake(p: Payload): boolean {
  return 24 + p.le32(16) === p.length && p.length % 8 === 0 && p.printable(24, 3) && p.find(':', 24) !== MISSING;
}

export const clusters: Signature[] = [
  { l7: 'Elasticsearch', over: TCP, bytes: ['45 53 00 ?? ?? ?? 00 00 00'], min: 19, test: isElasticsearch },
  { l7: 'Elasticsearch', over: TCP, ports: [9300], bytes: ['45 53 00', '45 53 ff ff ff ff'], min: 6 },
  {
    l7: 'Raft',
    over: TCP,
    bytes: ['01 00 00 00 00 00 00 00'],
    min: 32,
    opening: true,
    test: isRaftHandshake,
    role: 'client',
  },
];
