// CURVE keys are written as 64 hex digits, which no shell, .env file or YAML mangles. ZMQ's own Z85 is read too.
import { existsSync } from 'node:fs';
import { readUserLines, unquote } from '../text/user-file.js';

const Z85_DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const KEY_BYTES = 32;
const Z85_LENGTH = 40;

/** In place of a list of public keys: encrypt, but let every sender in. */
export const ANY_KEY = 'any';

/** ZMQ RFC 32: five digits for each four bytes. */
export function toZ85(hex: string): string {
  const bytes = Buffer.from(hex, 'hex');
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    for (let power = 4; power >= 0; power--) text += Z85_DIGITS[Math.floor(bytes.readUInt32BE(at) / 85 ** power) % 85];
  }
  return text;
}

/** The key in lower-case hex, or null if the text is none. */
export function canonicalKey(text: string): string | null {
  if (/^[0-9a-f]{64}$/i.test(text)) return text.toLowerCase();
  const digits = [...text].map((char) => Z85_DIGITS.indexOf(char));
  if (digits.length !== Z85_LENGTH || digits.includes(-1)) return null;
  const bytes = Buffer.alloc(KEY_BYTES);
  for (let word = 0; word < KEY_BYTES / 4; word++) {
    const value = digits.slice(5 * word, 5 * word + 5).reduce((sum, digit) => sum * 85 + digit);
    if (value > 0xffffffff) return null;
    bytes.writeUInt32BE(value, 4 * word);
  }
  return bytes.toString('hex');
}

/** A key a line; what follows it on the line is a remark. */
function keysInFile(path: string): string[] {
  const keys = Array.from(readUserLines(path, 'key file'), ({ number, text }) => {
    const key = canonicalKey(unquote(text.split(/[\s,]/)[0]));
    if (!key) throw new Error(`line ${number} of that file does not start with a key of 64 hex digits`);
    return key;
  });
  if (keys.length === 0) throw new Error('that file holds no key');
  return keys;
}

function keysOf(text: string): string[] {
  if (existsSync(text)) return keysInFile(text);
  // Z85 has every character that a path needs, so a mistyped path could pass for a key.
  const isPathLike = /^\.{0,2}\/[\w./-]*$/.test(text);
  const keys = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(canonicalKey);
  if (!isPathLike && keys.length > 0 && keys.every((key) => key !== null)) return keys;
  throw new Error('expected a key of 64 hex digits, or a file that exists. wiretop keygen makes both');
}

/** The key, or the one in the file of that name. Files are read while options are, before privileges are dropped. */
export function parseKey(text: string): string {
  const [key, ...others] = keysOf(text);
  if (others.length > 0) throw new Error('expected one key');
  return key;
}

export function parseKeyList(text: string): string[] {
  return text === ANY_KEY ? [ANY_KEY] : keysOf(text);
}
