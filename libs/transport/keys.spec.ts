import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { curveKeyPair } from 'zeromq';
import { scratchDir } from '../../test/support/cli.js';
import { publicKeyOf } from './curve.js';
import { canonicalKey, parseKey, parseKeyList, toZ85 } from './keys.js';

const [A, B] = ['a1'.repeat(32), 'b2'.repeat(32)];

it("derives the public key that libzmq does, from libzmq's spelling", () => {
  const { publicKey, secretKey } = curveKeyPair();
  expect(toZ85(publicKeyOf(canonicalKey(secretKey)))).toBe(publicKey);
});

it('reads back any key in Z85, and takes no other text for one', () => {
  const key = fc.uint8Array({ minLength: 32, maxLength: 32 }).map((bytes) => Buffer.from(bytes).toString('hex'));
  fc.assert(fc.property(key, (hex) => canonicalKey(toZ85(hex)) === hex));
  fc.assert(
    fc.property(
      fc.string({ minLength: 39, maxLength: 41 }),
      (text) => !canonicalKey(text) || toZ85(canonicalKey(text)) === text,
    ),
  );
});

it('reads keys from a list, or from a file with remarks', () => {
  const path = join(scratchDir(), 'sites');
  writeFileSync(path, Buffer.from(`\ufeff# Sites\r\n${A.toUpperCase()} Berlin\r\n\r\n"${B}"\r\n`, 'utf16le'));
  expect([parseKeyList(path), parseKeyList(`${A}, ${B}`)]).toEqual([
    [A, B],
    [A, B],
  ]);
  expect(() => parseKey(path)).toThrow('one key');
  writeFileSync(path, `${A}\n${B.slice(1)}\n`);
  expect(() => parseKeyList(path)).toThrow('line 2');
  expect(() => parseKey('./'.padEnd(40, 'a'))).toThrow('a file that exists');
});
