// The clear-text part of a TLS 1.3 handshake (RFC 8446).
import type { Random } from '../random.js';
import { hex, join, sized, u16, type Part } from './bytes.js';

const Extension = {
  SERVER_NAME: 0,
  GROUPS: 10,
  SIGNATURES: 13,
  ALPN: 16,
  VERSIONS: 43,
  KEY_SHARE: 51,
  QUIC_PARAMETERS: 57,
} as const;
const [CLIENT_HELLO, SERVER_HELLO] = [1, 2];
const X25519 = hex('001d');
const TLS_13_SUITES = hex('1301 1302 1303');
const TLS_12_SUITES = hex('c02b c02f c02c c030 cca9 cca8');

export const RecordType = { CHANGE_CIPHER_SPEC: 20, HANDSHAKE: 22, APPLICATION_DATA: 23 } as const;

function extension(type: number, ...body: Part[]): Buffer {
  return join(u16(type), sized(2, ...body));
}

export function tlsRecord(type: number, body: Part): Buffer {
  return join([type, 3, 3], sized(2, body));
}

/** The handshake message, without a record around it. An `alpn` of `h3` makes it QUIC's. */
export function clientHello(random: Random, host: string, alpn: string[]): Buffer {
  const quic = alpn.includes('h3');
  const extensions = sized(
    2,
    extension(Extension.SERVER_NAME, sized(2, [0], sized(2, host))),
    extension(Extension.GROUPS, sized(2, X25519, hex('0017 0018'))),
    extension(Extension.SIGNATURES, sized(2, hex('0403 0804 0401 0503 0805 0501 0806 0601'))),
    extension(Extension.ALPN, sized(2, ...alpn.map((protocol) => sized(1, protocol)))),
    extension(Extension.VERSIONS, sized(1, hex(quic ? '0304' : '0304 0303'))),
    extension(Extension.KEY_SHARE, sized(2, X25519, sized(2, random.bytes(32)))),
    // An idle timeout of 30 s, and an empty source connection id.
    quic ? extension(Extension.QUIC_PARAMETERS, hex('01 04 80007530  0f 00')) : [],
  );
  const session = sized(1, random.bytes(quic ? 0 : 32));
  const suites = sized(2, TLS_13_SUITES, quic ? [] : TLS_12_SUITES);
  return join([CLIENT_HELLO], sized(3, hex('0303'), random.bytes(32), session, suites, hex('0100'), extensions));
}

/** The handshake message that answers `hello`. */
export function serverHello(random: Random, hello: Buffer): Buffer {
  const sessionAt = 38;
  const session = hello.subarray(sessionAt, sessionAt + 1 + hello[sessionAt]);
  const extensions = sized(
    2,
    extension(Extension.VERSIONS, hex('0304')),
    extension(Extension.KEY_SHARE, X25519, sized(2, random.bytes(32))),
  );
  return join([SERVER_HELLO], sized(3, hex('0303'), random.bytes(32), session, hex('1301 00'), extensions));
}
