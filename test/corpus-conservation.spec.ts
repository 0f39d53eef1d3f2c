import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeBatch } from '../libs/wire/native/decode.js';
import { encodeBatch } from '../libs/wire/native/encode.js';
import { openFileSource } from '../services/probe/src/file-source.js';
import { CORPUS } from './support/cli.js';
import { expectConserved, expectSlicesWithinPeriods } from './support/engine.js';
import { sourceContext } from './support/source.js';
import { RecordKind } from '../libs/flow/record.js';

describe.skipIf(!existsSync(CORPUS))('public captures, as a collector receives them', () => {
  it.each(['apps', 'pcapng'])('keep every byte of %s in updates, slices and reports', async (folder) => {
    const lines = readFileSync(join(CORPUS, folder, 'expected.jsonl'), 'utf8')
      .trim()
      .split('\n');
    for (const { file, packets, bytes } of lines.map((line) => JSON.parse(line))) {
      const path = join(CORPUS, folder, file);
      const source = await openFileSource({ type: 'file', name: file, path }, sourceContext(['--no-ndpi', '-X', 4096]));
      const batches = [];
      await source.run({ publish: (batch) => batches.push(decodeBatch(encodeBatch(batch))), room: async () => {} });
      expectConserved(batches);
      expectSlicesWithinPeriods(
        batches.flatMap((batch) => batch.records).filter(({ kind }) => kind & RecordKind.SLICE),
      );
      const total = (unit) => batches.reduce((sum, { report }) => sum + (report?.counters[unit] ?? 0), 0);
      expect({ file, packets: total('packets'), bytes: total('bytes') }).toEqual({ file, packets, bytes });
    }
  });
});
