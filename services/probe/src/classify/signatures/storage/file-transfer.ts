// AFP over DSI, Ceph's messenger banners, the rsync daemon, Git's pack protocol, Syncthing's BEP and local discovery,
// UFTP 4 and 5, FLUTE (RFC 6726) and Z39.50.
import { berContent, berEnd } from '../encodings.js';
import type { Payload } from '../payload.js';
import { TCP, UDP, type Signature } from '../signature.js';

const DSI_HEADER_BYTES = 16;
const FLUTE_FDT_EXTENSION = 0xc0;
const UFTP_HEADER_BYTES = 16;

/** Request or reply, a command, and the length of the data; the last word is reserved. */
function isDsi(p: Payload): boolean {
  return p.within(1, 1, 8) && DSI_HEADER_BYTES + p.be32(8) === p.length && p.be32(12) === 0;
}

/** The message repeats the type that the header gives, and then its own header's length in words. */
function isUftp(p: Payload): boolean {
  const words = p.u8(UFTP_HEADER_BYTES + 1);
  return (
    p.within(1, 1, 22) && p.u8(UFTP_HEADER_BYTES) === p.u8(1) && words > 0 && UFTP_HEADER_BYTES + 4 * words <= p.length
  );
}

/** An LCT header (RFC 5651) for object 0, whose first extension marks the file delivery table. */
function isFluteTable(p: Payload): boolean {
  const flags = p.u8(1);
  const halfWords = (flags >> 4) & 1;
  const object = 8 + 4 * (flags >> 7) + 2 * halfWords;
  const extension = object + 4 * ((flags >> 5) & 3) + 2 * halfWords;
  if (extension + 4 > 4 * p.u8(2) || 4 * p.u8(2) > p.length || !p.zeros(object, extension - object)) return false;
  return p.u8(extension) === FLUTE_FDT_EXTENSION && p.within(extension + 1, 0x10, 0x2f);
}

/** Initialization, with an optional reference id and then the protocol versions and the options as bit strings. */
function isZ3950Init(p: Payload): boolean {
  const first = berContent(p, 0);
  const versions = p.u8(first) === 0x82 ? berEnd(p, first) : first;
  return p.u8(versions) === 0x83 && p.within(versions + 1, 2, 3) && p.u8(berEnd(p, versions)) === 0x84;
}

export const fileTransfer: Signature[] = [
  { l7: 'AFP', over: TCP, ports: [548], bytes: ['00', '01'], min: DSI_HEADER_BYTES, test: isDsi },
  // Opening a session, with the size of an attention message as its option.
  { l7: 'AFP', over: TCP, bytes: ['00 04 ?? ?? 00 00 00 00 00 00 00 06 00 00 00 00 01 04'], role: 'client' },
  { l7: 'Ceph', over: TCP, text: ['ceph v0', 'ceph v2\n'] },
  { l7: 'RSYNC', over: TCP, text: ['@RSYNCD: '] },
  {
    l7: 'Git',
    over: TCP,
    bytes: ['30 3? ?? ?? 67 69 74 2d'],
    test: (p) => p.has(8, 'upload-') || p.has(8, 'receive-pack '),
    role: 'client',
  },
  // The current magic, the one before it, and the relay protocol's.
  { l7: 'Syncthing', over: TCP | UDP, bytes: ['2e a7 d9 0b', '7d 79 bc 40', '9e 79 bc 40'], min: 8 },
  { l7: 'UFTP', over: UDP, ports: [1044], bytes: ['40', '50'], min: 20, test: isUftp },
  { l7: 'UFTP', over: UDP, bytes: ['40', '50'], min: 20, test: (p) => p.u8(15) === 0 && isUftp(p), confirmations: 2 },
  { l7: 'FLUTE', over: UDP, bytes: ['10'], min: 20, test: isFluteTable, role: 'client' },
  { l7: 'Z3950', over: TCP, bytes: ['b4', 'b5'], test: isZ3950Init },
];
