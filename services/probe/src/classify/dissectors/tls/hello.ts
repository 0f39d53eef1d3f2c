// ClientHello and ServerHello (RFC 8446, 4.1; RFC 6347, 4.2.1). A hello that is cut off gives what it has.
import { uint16 } from '../../../../../../libs/net/integers.js';
import { Memo } from '../../memo.js';
import { text } from '../bytes.js';

export const Extension = { SERVER_NAME: 0, SIGNATURE_ALGORITHMS: 13, ALPN: 16, SUPPORTED_VERSIONS: 43 } as const;

const RANDOM_BYTES = 32;
const MAX_ALPN_ENTRIES = 8;
const MAX_ALPN_BYTES = 32;
const MAX_REMEMBERED_LISTS = 256;
/** A server name follows the list's length, its type and its own length. */
const SERVER_NAME_AT = 5;

export interface Hello {
  /** The highest version offered, or the one chosen. */
  version: number;
  serverName: string | null;
  alpn: string[] | null;
  /** Where the lists lie in the parsed buffer, without their length fields. */
  ciphersAt: number;
  ciphersEnd: number;
  extensionsAt: number;
  extensionsEnd: number;
}

/** Values that clients send only to keep servers tolerant (RFC 8701). */
export function isGrease(value: number): boolean {
  return (value & 0x0f0f) === 0x0a0a && value >> 8 === (value & 0xff);
}

/** Nearly all hellos carry one of a few lists, so flows share them. */
const alpnLists = new Memo<string, string[] | null>(MAX_REMEMBERED_LISTS);

function sharedAlpn(data: Buffer, at: number, end: number): string[] | null {
  const key = data.toString('latin1', at, Math.min(end, at + MAX_ALPN_ENTRIES * MAX_ALPN_BYTES));
  return alpnLists.get(key) ?? alpnLists.set(key, readAlpn(data, at, at + key.length));
}

function readAlpn(data: Buffer, at: number, end: number): string[] | null {
  const protocols: string[] = [];
  for (at += 2; at < end && protocols.length < MAX_ALPN_ENTRIES; at += 1 + data[at]) {
    if (at + 1 + data[at] <= end) protocols.push(text(data, at + 1, at + 1 + data[at], MAX_ALPN_BYTES));
  }
  return protocols.length > 0 ? protocols : null;
}

/** DTLS counts its versions downwards from 0xfeff. */
function versionRank(version: number): number {
  if (version >> 8 === 0xfe) return 0x10000 - version;
  // Drafts of TLS 1.3 stand between 1.2 and 1.3.
  return version > 0x0304 ? 0x0303 + 0.5 : version;
}

function highestVersion(data: Buffer, at: number, end: number): number {
  let best = 0;
  for (; at + 2 <= end; at += 2) {
    const version = uint16(data, at);
    if (!isGrease(version) && versionRank(version) > versionRank(best)) best = version;
  }
  return best;
}

function readExtensions(hello: Hello, data: Buffer, at: number, end: number, isClient: boolean): Hello {
  if (at + 2 > end) return hello;
  hello.extensionsAt = at + 2;
  hello.extensionsEnd = end = Math.min(end, at + 2 + uint16(data, at));
  for (at += 2; at + 4 <= end;) {
    const type = uint16(data, at);
    const body = at + 4;
    at = body + uint16(data, at + 2);
    if (at > end) break;
    if (type === Extension.SERVER_NAME && at > body + SERVER_NAME_AT) {
      const nameEnd = Math.min(at, body + SERVER_NAME_AT + uint16(data, body + SERVER_NAME_AT - 2));
      hello.serverName = text(data, body + SERVER_NAME_AT, nameEnd).toLowerCase();
    } else if (type === Extension.ALPN) {
      hello.alpn = sharedAlpn(data, body, at);
    } else if (type === Extension.SUPPORTED_VERSIONS) {
      hello.version = highestVersion(data, isClient ? body + 1 : body, at) || hello.version;
    }
  }
  return hello;
}

function newHello(version: number): Hello {
  return { version, serverName: null, alpn: null, ciphersAt: 0, ciphersEnd: 0, extensionsAt: 0, extensionsEnd: 0 };
}

/** `at` is the start of the message's body. Only DTLS has a cookie. */
export function parseClientHello(data: Buffer, at: number, end: number, hasCookie: boolean): Hello | null {
  if (at + 2 + RANDOM_BYTES >= end) return null;
  const hello = newHello(uint16(data, at));
  at += 2 + RANDOM_BYTES;
  at += 1 + data[at];
  if (hasCookie && at < end) at += 1 + data[at];
  if (at + 2 > end) return hello;
  hello.ciphersAt = at + 2;
  hello.ciphersEnd = at = Math.min(end, at + 2 + uint16(data, at));
  return at < end ? readExtensions(hello, data, at + 1 + data[at], end, true) : hello;
}

export function parseServerHello(data: Buffer, at: number, end: number): Hello | null {
  if (at + 2 + RANDOM_BYTES >= end) return null;
  const hello = newHello(uint16(data, at));
  at += 2 + RANDOM_BYTES;
  at += 1 + data[at];
  if (at + 3 > end) return null;
  hello.ciphersAt = at;
  hello.ciphersEnd = at + 2;
  return readExtensions(hello, data, at + 3, end, false);
}
