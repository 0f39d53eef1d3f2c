// Apache Thrift (binary, compact and header protocols), JSON-RPC 2.0, Java RMI, CORBA's GIOP and MIOP, SOAP 1.1 and
// 1.2 without HTTP, and DDSI-RTPS.
import { varintEnd } from '../encodings.js';
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const FRAME_BYTES = 4;
const LONGEST_METHOD = 128;
/** Stratum's methods make a JSON-RPC flow a mining one. */
const MINING_METHODS = ['"mining.', '"eth_submitLogin"', '"eth_getWork"', '"eth_submitWork"', '"eth_submitHashrate"'];

function isMethodName(p: Payload, at: number, length: number): boolean {
  return length > 0 && length <= LONGEST_METHOD && p.printable(at, length);
}

function isBinaryThrift(p: Payload, at: number): boolean {
  return p.within(at + 3, 1, 4) && isMethodName(p, at + 8, p.be32(at + 4));
}

/** The message type and version 1 share a byte; a sequence id and the method's name follow. */
function isCompactThrift(p: Payload, at: number): boolean {
  const name = varintEnd(p, at + 2);
  return (
    (p.u8(at + 1) & 0x1f) === 1 &&
    p.within(at + 1, 0x21, 0x81) &&
    p.u8(name) >= 3 &&
    isMethodName(p, name + 1, p.u8(name))
  );
}

function isMining(p: Payload): boolean {
  for (let i = 0; i < MINING_METHODS.length; i++) if (p.contains(MINING_METHODS[i])) return true;
  // CryptoNote pools: the login, and the jobs that they hand out.
  return (
    (p.contains('"login"') && p.contains('"agent"') && p.contains('"pass"')) ||
    (p.contains('"job_id"') && p.contains('"blob"'))
  );
}

function isSoap(p: Payload): boolean {
  return p.contains('schemas.xmlsoap.org/soap/envelope') || p.contains('www.w3.org/2003/05/soap-envelope');
}

export const remoteCalls: Signature[] = [
  { l7: 'Thrift', over: TCP | UDP, bytes: ['80 01 00 0? 00 00 00'], test: (p) => isBinaryThrift(p, 0) },
  { l7: 'Thrift', over: TCP, bytes: ['00 ?? ?? ?? 80 01 00 0?'], test: (p) => isBinaryThrift(p, FRAME_BYTES) },
  { l7: 'Thrift', over: TCP | UDP, bytes: ['82 ?1'], test: (p) => isCompactThrift(p, 0), confirmations: 2 },
  { l7: 'Thrift', over: UDP, ports: [6831], bytes: ['82 ?1'], test: (p) => isCompactThrift(p, 0) },
  {
    l7: 'Thrift',
    over: TCP,
    bytes: ['00 ?? ?? ?? 82 ?1'],
    test: (p) => FRAME_BYTES + p.be32(0) === p.length && isCompactThrift(p, FRAME_BYTES),
  },
  { l7: 'Thrift', over: TCP, bytes: ['00 ?? ?? ?? 0f ff 00'], test: (p) => FRAME_BYTES + p.be32(0) === p.length },
  { l7: 'Mining', over: TCP, text: ['{"', '{ "'], test: isMining },
  { l7: 'JSON-RPC', over: TCP, text: ['{"', '{ "', '[{"'], test: (p) => p.contains('"jsonrpc"') },
  { l7: 'JRMI', over: TCP, text: ['JRMI\0\x01', 'JRMI\0\x02'], test: (p) => p.within(6, 0x4b, 0x4d), role: 'client' },
  { l7: 'Corba', over: TCP | UDP, text: ['GIOP\x01', 'ZIOP\x01', 'MIOP\x10'], min: 12 },
  { l7: 'SOAP', over: TCP, text: ['<?xml', '<soap', '<SOAP', '<s:Envelope', '<env:Envelope'], test: isSoap },
  { l7: 'RTPS', over: TCP | UDP, text: ['RTPS\x01', 'RTPS\x02', 'RTPX\x02'], min: 16 },
];
