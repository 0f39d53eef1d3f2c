// The parts are a batch's JSON, its slices and its updates. They are read under a sound header, and as they are.
import assert from 'node:assert/strict';
import { RecordKind } from '../../../libs/flow/record.js';
import { decodeBatch } from '../../../libs/wire/native/decode.js';
import { encodeBatch } from '../../../libs/wire/native/encode.js';
import { BATCH_VERSION, Header, MalformedBatch, splitBatch } from '../../../libs/wire/native/layout.js';
import { batchOf } from '../../support/records.js';
import { checkRecord, RECORDS } from '../records.js';
import { unlessRefused, type Target } from '../target.js';

function check(body: Buffer) {
  const batch = unlessRefused(MalformedBatch, () => decodeBatch(body));
  if (!batch) return;
  const encoded = encodeBatch(batch);
  assert.deepEqual(encodeBatch(decodeBatch(encoded)), encoded);
  batch.records.forEach(checkRecord);
}

export const target: Target = {
  covers: /wire\/native\//,
  seeds: () =>
    RECORDS.map((record) => {
      const { meta, slices, updates } = splitBatch(
        encodeBatch(batchOf([record, { ...record, kind: RecordKind.UPDATE }])),
      );
      return [meta, slices, updates];
    }),
  run(input) {
    const header = Buffer.alloc(Header.SIZE, BATCH_VERSION);
    header.writeUInt32LE(input[0].length, 1);
    header.writeUInt32LE(input[1]?.length ?? 0, 5);
    check(Buffer.concat([header, ...input]));
    check(Buffer.concat(input));
  },
};
