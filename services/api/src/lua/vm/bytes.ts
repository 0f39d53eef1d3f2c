// Lua strings are bytes. Most are short and ASCII, where a loop beats a call into Buffer.

const SHORT = 64;
const LAST_ASCII = 0x7f;

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function toBytes(text: string): Uint8Array {
  if (text.length > SHORT) return new Uint8Array(Buffer.from(text));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > LAST_ASCII) return new Uint8Array(Buffer.from(text));
    bytes[i] = code;
  }
  return bytes;
}

/** One character per byte, which loses nothing. */
export function toLatin1(bytes: Uint8Array): string {
  if (bytes.length > SHORT) return asBuffer(bytes).toString('latin1');
  return String.fromCharCode.apply(null, bytes as unknown as number[]);
}

export function fromLatin1(text: string): Uint8Array {
  if (text.length > SHORT) return new Uint8Array(Buffer.from(text, 'latin1'));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Reads UTF-8; bytes that are not become U+FFFD. */
export function toText(bytes: Uint8Array): string {
  if (bytes.length <= SHORT && bytes.every((byte) => byte <= LAST_ASCII)) return toLatin1(bytes);
  return asBuffer(bytes).toString();
}
