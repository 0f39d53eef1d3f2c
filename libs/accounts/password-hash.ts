import { createHash, randomBytes, randomInt, scrypt } from 'node:crypto';
import { sameSecret } from './digest.js';

interface Cost {
  /** log2 of scrypt's N. */
  ln: number;
  r: number;
  p: number;
}

/** 32 MiB a hash: large enough that malloc maps it apart and gives it back afterwards. */
const COST: Cost = { ln: 15, r: 8, p: 1 };
const MAX_MEMORY_BYTES = 160 * 1024 * 1024;
const SALT_BYTES = 16;
const KEY_BYTES = 32;

/** The PHC string format, which carries its own cost. */
const SCRYPT = /^\$scrypt\$ln=(\d\d?),r=(\d\d?),p=(\d\d?)\$([A-Za-z0-9+/]{8,88})\$([A-Za-z0-9+/]{43})$/;
const MD5 = /^[0-9a-f]{32}$/i;

const base64 = (bytes: Buffer): string => bytes.toString('base64').replace(/=+$/, '');

/** Normalised, because keyboards differ in how they compose the same accented letter. */
function derive(password: string, salt: Buffer, { ln, r, p }: Cost): Promise<string> {
  return new Promise((resolve, reject) => {
    const settings = { N: 2 ** ln, r, p, maxmem: MAX_MEMORY_BYTES };
    scrypt(password.normalize('NFC'), salt, KEY_BYTES, settings, (error, key) =>
      error ? reject(error) : resolve(base64(key)),
    );
  });
}

export const isLegacyHash = (hash: string): boolean => MD5.test(hash.trim());
export const isPasswordHash = (hash: string): boolean => isLegacyHash(hash) || SCRYPT.test(hash);

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  return `$scrypt$ln=${COST.ln},r=${COST.r},p=${COST.p}$${base64(salt)}$${await derive(password, salt, COST)}`;
}

/** A refusal costs one scrypt whatever `hash` is, so its timing does not tell which users exist. */
export async function verifyPassword(password: string, hash: string): Promise<boolean> {
  const [, ln, r, p, salt, key] = SCRYPT.exec(hash) ?? [];
  if (key) {
    const cost = { ln: Number(ln), r: Number(r), p: Number(p) };
    return sameSecret(await derive(password, Buffer.from(salt, 'base64'), cost).catch(() => ''), key);
  }
  const md5 = (text: string): string => createHash('md5').update(text).digest('hex');
  const spellings = [password, password.normalize('NFC')];
  if (spellings.some((text) => sameSecret(md5(text), hash.trim().toLowerCase()))) return true;
  await hashPassword(password);
  return false;
}

/** Without the characters that look alike. */
const ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789';

/** Four groups of five characters: 99 bits. */
export function randomPassword(): string {
  const group = (): string => Array.from({ length: 5 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  return Array.from({ length: 4 }, group).join('-');
}
