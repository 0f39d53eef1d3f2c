// The JA4 fingerprint of a ClientHello, after FoxIO's published description of it.
import { hash } from 'node:crypto';
import { uint16 } from '../../../../../../libs/net/integers.js';
import { Memo } from '../../memo.js';
import { mixHash } from '../bytes.js';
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
const MAX_CODES = 512;
const MAX_REMEMBERED = 2048;
const HASH_DIGITS = 12;
const NO_ALPN = 0x3030;

/** All that a fingerprint depends on, as 16-bit codes: these fields, then the ciphers, extensions and algorithms. */
const Field = { TRANSPORT: 0, VERSION: 1, ALPN: 2, EXTENSIONS_AT: 3, ALGORITHMS_AT: 4, CIPHERS: 5 } as const;
const codes = new Uint16Array(MAX_CODES);

/** A network has few kinds of client, so nearly every fingerprint is found here and SHA-256 is seldom run. */
const fingerprints = new Memo<number, { codes: Uint16Array; text: string }>(MAX_REMEMBERED);

/** Appends a list, without GREASE, and returns the new length. */
function appendList(length: number, data: Buffer, at: number, end: number): number {
  for (; at + 2 <= end && length < MAX_CODES; at += 2) {
    const code = uint16(data, at);
    if (!isGrease(code)) codes[length++] = code;
  }
  return length;
}

/** Browsers shuffle their extensions, so these are kept in order as they come. */
function insertSorted(first: number, at: number, code: number): void {
  for (; at > first && codes[at - 1] > code; at--) codes[at] = codes[at - 1];
  codes[at] = code;
}

/** The first and last byte of the first protocol in an ALPN extension. */
function alpnEnds(data: Buffer, body: number, end: number): number {
  const length = body + 2 < end ? data[body + 2] : 0;
  return length === 0 || body + 3 + length > end ? NO_ALPN : (data[body + 3] << 8) | data[body + 2 + length];
}

/** Fills `codes` and returns how many there are. */
function gather(data: Buffer, hello: Hello, transport: Transport): number {
  codes[Field.TRANSPORT] = transport.charCodeAt(0);
  codes[Field.VERSION] = hello.version;
  codes[Field.ALPN] = NO_ALPN;
  const extensionsAt = appendList(Field.CIPHERS, data, hello.ciphersAt, hello.ciphersEnd);
  let length = extensionsAt;
  let algorithms = 0;
  let algorithmsEnd = 0;
  for (let at = hello.extensionsAt; at + 4 <= hello.extensionsEnd && length < MAX_CODES;) {
    const type = uint16(data, at);
    const body = at + 4;
    at = Math.min(hello.extensionsEnd, body + uint16(data, at + 2));
    if (!isGrease(type)) insertSorted(extensionsAt, length++, type);
    if (type === Extension.ALPN) codes[Field.ALPN] = alpnEnds(data, body, at);
    if (type !== Extension.SIGNATURE_ALGORITHMS) continue;
    algorithms = body + 2;
    algorithmsEnd = at;
  }
  codes[Field.EXTENSIONS_AT] = extensionsAt;
  codes[Field.ALGORITHMS_AT] = length;
  return appendList(length, data, algorithms, algorithmsEnd);
}

function hexOf(list: Uint16Array): string {
  return Array.from(list, (code) => code.toString(16).padStart(4, '0')).join(',');
}

function digestOf(sorted: Uint16Array, tail = ''): string {
  return sorted.length === 0 ? '0'.repeat(HASH_DIGITS) : hash('sha256', hexOf(sorted) + tail).slice(0, HASH_DIGITS);
}

function countOf(list: Uint16Array): string {
  return String(Math.min(list.length, 99)).padStart(2, '0');
}

function spell(all: Uint16Array): string {
  const ciphers = all.slice(Field.CIPHERS, all[Field.EXTENSIONS_AT]).sort();
  const extensions = all.subarray(all[Field.EXTENSIONS_AT], all[Field.ALGORITHMS_AT]);
  const algorithms = all.subarray(all[Field.ALGORITHMS_AT]);
  const hashed = extensions.filter((type) => type !== Extension.SERVER_NAME && type !== Extension.ALPN);
  const [first, last] = [all[Field.ALPN] >> 8, all[Field.ALPN] & 0xff];
  const alpn = String.fromCharCode(first, last);
  const head = [
    String.fromCharCode(all[Field.TRANSPORT]),
    VERSION_CODES.get(all[Field.VERSION]) ?? '00',
    extensions.includes(Extension.SERVER_NAME) ? 'd' : 'i',
    countOf(ciphers),
    countOf(extensions),
    /^[a-z0-9]+$/i.test(alpn) ? alpn : (first >> 4).toString(16) + (last & 0xf).toString(16),
  ];
  return [head.join(''), digestOf(ciphers), digestOf(hashed, algorithms.length ? `_${hexOf(algorithms)}` : '')].join(
    '_',
  );
}

/** `hello` must be whole, and parsed from `data`. */
export function ja4(data: Buffer, hello: Hello, transport: Transport): string {
  const length = gather(data, hello, transport);
  let key = length;
  for (let at = 0; at < length; at++) key = mixHash(key, codes[at]);
  const known = fingerprints.get(key);
  if (known?.codes.length === length) {
    let same = 0;
    while (same < length && known.codes[same] === codes[same]) same++;
    if (same === length) return known.text;
  }
  const copy = codes.slice(0, length);
  return fingerprints.set(key, { codes: copy, text: spell(copy) }).text;
}
