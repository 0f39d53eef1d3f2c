import { createCipheriv, createHmac } from 'node:crypto';
import { expandLabel } from '../../classify/dissectors/quic/initial-keys.js';
import { SALTS } from '../../classify/dissectors/quic/versions.js';
import { hex, join, sized, u16, zeros } from './bytes.js';

const DATAGRAM_BYTES = 1250;
const TAG_BYTES = 16;
const CRYPTO_FRAME = 6;
/** A long header of type Initial, with a packet number of one byte, then version 1. */
const INITIAL_V1 = hex('c0 00000001');

function twoByteVarint(value: number): number[] {
  return u16(0x4000 | value);
}

/** The first datagram of either end: `hello` in a protected Initial packet. The client chose `connectionId`. */
export function quicInitial(sender: 'client' | 'server', connectionId: Buffer, hello: Buffer): Buffer {
  const secret = expandLabel(createHmac('sha256', hex(SALTS.v1)).update(connectionId).digest(), `${sender} in`, 32);
  const ids = sender === 'client' ? join(sized(1, connectionId), [0]) : join([0], sized(1, connectionId));
  const start = join(INITIAL_V1, ids, [0]);
  const length = DATAGRAM_BYTES - start.length - 2;
  // Packet number 0 leaves the nonce equal to the IV.
  const header = join(start, twoByteVarint(length), [0]);
  const frame = join([CRYPTO_FRAME, 0], twoByteVarint(hello.length), hello);
  const cipher = createCipheriv('aes-128-gcm', expandLabel(secret, 'quic key', 16), expandLabel(secret, 'quic iv', 12));
  cipher.setAAD(header);
  const padding = zeros(length - 1 - TAG_BYTES - frame.length);
  const sealed = join(cipher.update(join(frame, padding)), cipher.final(), cipher.getAuthTag());

  const mask = createCipheriv('aes-128-ecb', expandLabel(secret, 'quic hp', 16), null).update(sealed.subarray(3, 19));
  header[0] ^= mask[0] & 0x0f;
  header[header.length - 1] ^= mask[1];
  return join(header, sealed);
}
