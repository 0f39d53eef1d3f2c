// Opens a client's Initial packets (RFC 9001, section 5). Their keys follow from public values alone.
import { type Cipher, createCipheriv, createDecipheriv, createHmac } from 'node:crypto';

const KEY_BYTES = 16;
const IV_BYTES = 12;
const SECRET_BYTES = 32;
const TAG_BYTES = 16;
const SAMPLE_BYTES = 16;
/** The sample starts as if the packet number had its greatest length. */
const SAMPLE_OFFSET = 4;

/** TLS 1.3's HKDF-Expand-Label with an empty context, for at most one block of SHA-256. */
export function expandLabel(secret: Buffer, label: string, length: number): Buffer {
  const info = `\0${String.fromCharCode(length, 'tls13 '.length + label.length)}tls13 ${label}\0\x01`;
  return createHmac('sha256', secret).update(info, 'latin1').digest().subarray(0, length);
}

export class InitialKeys {
  private readonly key: Buffer;
  private readonly iv: Buffer;
  private readonly headerCipher: Cipher;

  /** `connectionId` is the destination id of the client's first packet. */
  constructor(salt: Buffer, labelPrefix: string, connectionId: Buffer) {
    const secret = expandLabel(createHmac('sha256', salt).update(connectionId).digest(), 'client in', SECRET_BYTES);
    this.key = expandLabel(secret, `${labelPrefix} key`, KEY_BYTES);
    this.iv = expandLabel(secret, `${labelPrefix} iv`, IV_BYTES);
    this.headerCipher = createCipheriv('aes-128-ecb', expandLabel(secret, `${labelPrefix} hp`, KEY_BYTES), null);
  }

  /** The frames of the packet from `start` to `end`, or null if these are not its keys. `data` is left as it is. */
  open(data: Buffer, start: number, numberAt: number, end: number): Buffer | null {
    const sample = numberAt + SAMPLE_OFFSET;
    if (sample + SAMPLE_BYTES > end) return null;
    const mask = this.headerCipher.update(data.subarray(sample, sample + SAMPLE_BYTES));
    const firstByte = data[start] ^ (mask[0] & 0x0f);
    const numberLength = (firstByte & 0x03) + 1;
    const header = Buffer.from(data.subarray(start, numberAt + numberLength));
    const nonce = Buffer.from(this.iv);
    header[0] = firstByte;
    for (let index = 0; index < numberLength; index++) {
      nonce[IV_BYTES - numberLength + index] ^= header[numberAt - start + index] ^= mask[1 + index];
    }
    const decipher = createDecipheriv('aes-128-gcm', this.key, nonce, { authTagLength: TAG_BYTES });
    decipher.setAAD(header).setAuthTag(data.subarray(end - TAG_BYTES, end));
    const frames = decipher.update(data.subarray(numberAt + numberLength, end - TAG_BYTES));
    try {
      decipher.final();
      return frames;
    } catch {
      return null;
    }
  }
}
