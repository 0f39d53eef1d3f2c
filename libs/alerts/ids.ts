import { createHash, randomBytes } from 'node:crypto';

/** The same for the same parts. */
export function derivedId(...parts: (string | number)[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);
}

/** Sorts by age. */
export function newId(): string {
  return Date.now().toString(16) + randomBytes(4).toString('hex');
}
