import { createReadStream, createWriteStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import type { Redis } from 'ioredis';
import { KEY_PREFIX } from '../redis/connection.js';

const KEYS_AT_ONCE = 500;

/** State of the running services, which a restored system makes anew. Sessions end, so a backup opens no door. */
const TRANSIENT = new RegExp(
  `^(sessions\\.|${KEY_PREFIX}(snapshots$|services$|session:|sessions-of:|login-failures:|jobs:|callbacks:|users-file))`,
);

/** A line of the file. Names and values are Base64; the value is in the form of Redis' DUMP. */
type SavedKey = [name: string, millisecondsToLive: number, value: string];

async function* savedKeys(redis: Redis): AsyncGenerator<SavedKey> {
  for await (const found of redis.scanBufferStream({ count: KEYS_AT_ONCE }) as AsyncIterable<Buffer[]>) {
    const names = found.filter((name) => !TRANSIENT.test(name.toString('latin1')));
    const states = await Promise.all(names.map((name) => Promise.all([redis.pttl(name), redis.dumpBuffer(name)])));
    for (const [index, [toLive, value]] of states.entries()) {
      // A key may expire between the scan and the dump.
      if (value) yield [names[index].toString('base64'), Math.max(0, toLive), value.toString('base64')];
    }
  }
}

/** Writes the lasting keys of one database to a file, and resolves with their number. */
export async function saveKeys(redis: Redis, path: string): Promise<number> {
  let count = 0;
  async function* lines(): AsyncGenerator<string> {
    for await (const key of savedKeys(redis)) {
      count++;
      yield `${JSON.stringify(key)}\n`;
    }
  }
  await pipeline(lines, createWriteStream(path, { mode: 0o600 }));
  return count;
}

/** Replaces keys of the same names and leaves the others. Resolves with their number. */
export async function restoreKeys(redis: Redis, path: string): Promise<number> {
  let count = 0;
  for await (const line of createInterface({ input: createReadStream(path) })) {
    const [name, toLive, value] = JSON.parse(line) as SavedKey;
    await redis.restore(Buffer.from(name, 'base64'), toLive, Buffer.from(value, 'base64'), 'REPLACE');
    count++;
  }
  return count;
}
