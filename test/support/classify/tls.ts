// TLS, DTLS and QUIC messages, built from RFC 8446, 5280, 6347, 9001 and 9369.
import { createCipheriv, generateKeyPairSync, sign } from 'node:crypto';
import { be, bytes, filler, hex, type Part, sized, words } from './bytes.js';

const extension = (type: number, ...body: Part[]) => bytes(be(2, type), sized(2, ...body));
const alpnList = (protocols: string[]) => extension(16, sized(2, ...protocols.map((name) => sized(1, name))));

export const message = (type: number, ...body: Part[]) => bytes([type], sized(3, ...body));
export const record = (body: Part, type = 22) => bytes([type, 3, 3], sized(2, body));

/** The hello of the worked example in JA4's description, with GREASE and in no order. */
export function clientHelloBody({
  name = 'shop.example',
  alpn = ['h2', 'http/1.1'],
  padding = 16,
  cookie = false,
} = {}) {
  const ciphers = hex('3a3a 1301 1302 1303 c02b c02f c02c c030 cca9 cca8 c013 c014 009c 009d 002f 0035');
  const plain = [0x1b, 0x33, 0x4469, 0x17, 0x2d, 0x05, 0x23, 0x12, 0xff01, 0x0b, 0x0a, 0x4a4a];
  return bytes(
    words(cookie ? 0xfefd : 0x0303),
    filler(32),
    sized(1, filler(32)),
    cookie ? sized(1, filler(8)) : [],
    sized(2, ciphers),
    sized(1, [0]),
    sized(
      2,
      extension(0x15, Buffer.alloc(padding)),
      ...plain.map((type) => extension(type)),
      extension(13, sized(2, hex('0403 0804 0401 0503 0805 0501 0806 0601'))),
      extension(43, sized(1, cookie ? words(0xfeff, 0xfefd) : words(0x7a7a, 0x0304, 0x0303))),
      alpnList(alpn),
      extension(0, sized(2, [0], sized(2, name))),
    ),
  );
}

export const EXAMPLE_JA4 = '13d1516h2_8daaf6152771_e5627efa2ab1';

export const clientHello = (options?: Parameters<typeof clientHelloBody>[0]) => message(1, clientHelloBody(options));

export function serverHelloBody({ version = 0x0303, cipher = 0xc02f, alpn = 'h2' } = {}) {
  const chosen = version === 0x0304 ? extension(43, words(version)) : [];
  const legacy = version === 0x0304 ? 0x0303 : version;
  return bytes(words(legacy), filler(32), [0], words(cipher), [0], sized(2, alpnList([alpn]), chosen));
}

export const serverHello = (options?: Parameters<typeof serverHelloBody>[0]) => message(2, serverHelloBody(options));

function der(tag: number, ...content: Part[]) {
  const { length } = bytes(...content);
  return bytes(
    [tag],
    length < 128 ? [length] : length < 256 ? [0x81, length] : bytes([0x82], be(2, length)),
    ...content,
  );
}

const sequence = (...content: Part[]) => der(0x30, ...content);
const commonName = (name: string) => sequence(der(0x31, sequence(der(6, hex('550403')), der(0x0c, name))));
const time = (text: string) => der(text.length === 13 ? 0x17 : 0x18, text);
const keys = generateKeyPairSync('ed25519');

export function certificate({
  subject = 'shop.example',
  issuer = 'Example CA',
  names = ['shop.example', '*.shop.example'],
  notAfter = '20510101000000Z',
} = {}) {
  const algorithm = sequence(der(6, hex('2b6570')));
  const altNames = sequence(der(6, hex('551d11')), der(4, sequence(...names.map((name) => der(0x82, name)))));
  const signed = sequence(
    der(0xa0, der(2, [2])),
    der(2, [7]),
    algorithm,
    commonName(issuer),
    sequence(time('990203040506Z'), time(notAfter)),
    commonName(subject),
    keys.publicKey.export({ type: 'spki', format: 'der' }),
    names.length > 0 ? der(0xa3, sequence(altNames)) : [],
  );
  return sequence(signed, algorithm, der(3, [0], sign(null, signed, keys.privateKey)));
}

export const chainBody = (...certificates: Buffer[]) => sized(3, ...certificates.map((entry) => sized(3, entry)));

/** A record with the part of a handshake message from `from` to `to`. */
export function dtlsRecord(type: number, body: Buffer, from = 0, to = body.length) {
  const fragment = bytes([type], be(3, body.length), words(0), be(3, from), sized(3, body.subarray(from, to)));
  return bytes([22], words(0xfefd, 0, 0, 0, 1), sized(2, fragment));
}

/** The client's keys for the connection id 8394c8f03e515708, as printed in appendix A.1 of each RFC. */
const QUIC = {
  1: {
    header: 'c3 00000001',
    key: '1f369613dd76d5467730efcbe3b1a22d',
    iv: 'fa044b2f42a3fd3b46fb255c',
    hp: '9f50449e04a0e810283a1e9933adedd2',
  },
  2: {
    header: 'd3 6b3343cf',
    key: '8b1a0bc121284290a29e0971b5cd045d',
    iv: '91f73e2351d8fa91660e909f',
    hp: '45b95e15235d6f45a6b19cbcb0294ba9',
  },
};

const integer = (value: number) => be(2, 0x4000 | value);

export const cryptoFrame = (stream: Buffer, from = 0, to = stream.length) =>
  bytes([6], integer(from), integer(to - from), stream.subarray(from, to));

export function quicInitial(version: 1 | 2, frames: Buffer, number = 2, id = '8394c8f03e515708') {
  const { header: opening, key, iv, hp } = QUIC[version];
  const plain = bytes(frames, Buffer.alloc(32));
  const header = bytes(hex(opening), sized(1, hex(id)), [0, 0], integer(4 + plain.length + 16), be(4, number));
  const nonce = hex(iv);
  nonce[11] ^= number;
  const cipher = createCipheriv('aes-128-gcm', hex(key), nonce).setAAD(header);
  const sealed = bytes(cipher.update(plain), cipher.final(), cipher.getAuthTag());
  const mask = createCipheriv('aes-128-ecb', hex(hp), null).update(sealed.subarray(0, 16));
  header[0] ^= mask[0] & 0x0f;
  for (let at = 0; at < 4; at++) header[header.length - 4 + at] ^= mask[1 + at];
  return bytes(header, sealed);
}

export function googleQuicHello(name: string, version = 'Q043') {
  const tags = bytes('CHLO', [2, 0, 0, 0], 'PAD\0', [4, 0, 0, 0], 'SNI\0', [4 + name.length, 0, 0, 0], '----', name);
  const header = version === 'Q046' ? bytes([0xc3], version, [0x50], filler(11)) : bytes([0x0d], filler(8), version);
  return bytes(header, [1], filler(12), [0xa0, 1], sized(2, tags));
}
