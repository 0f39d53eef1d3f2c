// The JA4 fingerprint of a ClientHello, after FoxIO's published description of it.
import { hash } from 'node:crypto';
import { mixHash, u16 } from '../bytes.js';
import { Extension, type Hello, isGrease } from './hello.js';

/** TCP, QUIC or DTLS, as the fingerprint's first letter. */
export type Transport = 't' | 'q' | 'd';

const VERSION_CODES = new Map([
  [0x0304, '13'],
  [0x0303, '12'],
  [0x0302, '11'],
  [0x0301, '10'],
  [0x0300, 's3'],
  [0x0002, 's2'],
  [0xfeff, 'd1'],
  [0xfefd, 'd2'],
  [0xfefc, 'd3'],
]);
const MAX_LIST_ENTRIES = 512;
const CACHE_ENTRIES = 1024;
const HASH_DIGITS = 12;

/** One of the hello's lists of 16-bit codes, without GREASE. */
class CodeList {
  readonly codes = new Uint16Array(MAX_LIST_ENTRIES);
  length = 0;

  add(code: number): void {
    if (!isGrease(code) && this.length < MAX_LIST_ENTRIES) this.codes[this.length++] = code;
  }

  addAll(data: Buffer, at: number, end: number): void {
    for (; at + 2 <= end; at += 2) this.add(u16(data, at));
  }

  /** Insertion sort: the lists are short, and a typed array's own sort would need a new view each time. */
  sort(): void {
    const { codes } = this;
    for (let next = 1; next < this.length; next++) {
      const code = codes[next];
      let at = next;
      for (; at > 0 && codes[at - 1] > code; at--) codes[at] = codes[at - 1];
      codes[at] = code;
    }
  }

  hex(from: number, to: number): string {
    return Array.from(this.codes.subarray(from, to), (code) => code.toString(16).padStart(4, '0')).join(',');
  }
}

/** A network has few kinds of client, so nearly every digest is found here and SHA-256 is seldom run. */
const digests = new Array<{ codes: Uint16Array; sorted: number; digest: string } | undefined>(CACHE_ENTRIES);
const list = new CodeList();

/** The digest of the list, whose first `sorted` entries are set apart from the rest by an underscore. */
function digestOfList(sorted: number): string {
  const { codes, length } = list;
  if (sorted === 0) return '0'.repeat(HASH_DIGITS);
  let key = sorted;
  for (let at = 0; at < length; at++) key = mixHash(key, codes[at]);
  const index = (key ^ (key >>> 16)) & (CACHE_ENTRIES - 1);
  const known = digests[index];
  if (known?.sorted === sorted && known.codes.length === length) {
    let same = 0;
    while (same < length && known.codes[same] === codes[same]) same++;
    if (same === length) return known.digest;
  }
  const input = list.hex(0, sorted) + (sorted < length ? `_${list.hex(sorted, length)}` : '');
  const digest = hash('sha256', input).slice(0, HASH_DIGITS);
  digests[index] = { codes: codes.slice(0, length), sorted, digest };
  return digest;
}

function twoDigits(count: number): string {
  return count < 10 ? `0${count}` : String(Math.min(count, 99));
}

function isAlphanumeric(byte: number): boolean {
  return (byte >= 0x30 && byte <= 0x39) || ((byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a);
}

/** The first and last character of the first protocol in an ALPN extension, or of its hexadecimal form. */
function alpnCode(data: Buffer, body: number, end: number): string {
  const length = body + 2 < end ? data[body + 2] : 0;
  if (length === 0 || body + 3 + length > end) return '00';
  const first = data[body + 3];
  const last = data[body + 2 + length];
  if (isAlphanumeric(first) && isAlphanumeric(last)) return String.fromCharCode(first, last);
  return (first >> 4).toString(16) + (last & 0xf).toString(16);
}

/** `hello` must be whole, and parsed from `data`. */
export function ja4(data: Buffer, hello: Hello, transport: Transport): string {
  list.length = 0;
  list.addAll(data, hello.ciphersAt, hello.ciphersEnd);
  list.sort();
  const cipherCount = list.length;
  const cipherDigest = digestOfList(cipherCount);

  list.length = 0;
  let extensionCount = 0;
  let destination = 'i';
  let alpn = '00';
  let algorithmsAt = 0;
  let algorithmsEnd = 0;
  for (let at = hello.extensionsAt; at + 4 <= hello.extensionsEnd;) {
    const type = u16(data, at);
    const body = at + 4;
    at = Math.min(hello.extensionsEnd, body + u16(data, at + 2));
    if (!isGrease(type)) extensionCount++;
    if (type === Extension.SERVER_NAME) destination = 'd';
    else if (type === Extension.ALPN) alpn = alpnCode(data, body, at);
    else list.add(type);
    if (type !== Extension.SIGNATURE_ALGORITHMS) continue;
    algorithmsAt = body + 2;
    algorithmsEnd = at;
  }
  list.sort();
  const sorted = list.length;
  list.addAll(data, algorithmsAt, algorithmsEnd);

  const version = VERSION_CODES.get(hello.version) ?? '00';
  const head = transport + version + destination + twoDigits(cipherCount) + twoDigits(extensionCount) + alpn;
  // Joining makes one flat string, where `+` would keep a tree of pieces alive with the flow.
  return [head, cipherDigest, digestOfList(sorted)].join('_');
}
