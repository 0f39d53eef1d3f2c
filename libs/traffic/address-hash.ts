import { randomInt } from 'node:crypto';

/** Random, so that traffic cannot be shaped to fill one bucket of a table. */
const SEED = randomInt(2 ** 30);
/** Small integers are stored in an object's own memory on every platform. */
const SMALL_INTEGER_SHIFT = 2;

function finish(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> SMALL_INTEGER_SHIFT;
}

/** Of an address in its canonical spelling. It differs from process to process. */
export function addressHash(ip: string): number {
  let hash = SEED;
  for (let at = 0; at < ip.length; at++) {
    hash = Math.imul(hash ^ ip.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return finish(hash);
}

/** The same from either end. `a` and `b` are address hashes. */
export function flowHash(vlan: number, a: number, aPort: number, b: number, bPort: number): number {
  return finish((finish(a ^ aPort) + finish(b ^ bPort) + vlan) | 0);
}
