import fc from 'fast-check';
import { expect, it } from 'vitest';
import { batchOf, flowRecord } from '../../../test/support/records.js';
import { MAX_BATCH_RECORDS } from '../../flow/batch.js';
import { CONFIDENCES, RecordKind } from '../../flow/record.js';
import { canonicalAddress } from '../../net/ip.js';
import { decodeBatch } from './decode.js';
import { encodeBatch } from './encode.js';
import { MalformedBatch, withoutUpdates } from './layout.js';

const count = fc.oneof(fc.nat(), fc.maxSafeNat());
const text = fc.option(fc.string({ unit: 'grapheme' }));
const address = fc.oneof(fc.ipV4(), fc.ipV6()).map(canonicalAddress);
const side = fc.record({
  ip: address,
  port: fc.nat(65535),
  mac: fc.integer({ min: 0, max: 2 ** 48 - 1 }),
  packets: count,
  bytes: count,
  tcpFlags: fc.nat(255),
  retransmissions: count,
  outOfOrder: count,
  latency: fc.nat().map((microseconds) => microseconds / 1000),
  sizes: fc.option(fc.array(count, { minLength: 10, maxLength: 10 })),
});
const record = fc
  .record({
    kind: fc.nat(15),
    vlan: fc.nat(4095),
    client: side,
    server: side,
    first: fc.double({ min: 0, max: 2 ** 33, noNaN: true }),
    app: text,
    host: text,
    confidence: fc.constantFrom(...CONFIDENCES),
    exporter: fc.option(address),
    details: fc.option(fc.string().map((url) => ({ http: { url } }))),
  })
  .map(flowRecord);

const isSlice = ({ kind }) => kind & RecordKind.SLICE;

it('carries every field exactly, slices first', () => {
  fc.assert(
    fc.property(fc.array(record), (records) => {
      const batch = batchOf(records);
      const body = encodeBatch(batch);
      const slices = records.filter(isSlice);
      expect(decodeBatch(body)).toEqual({ ...batch, records: [...slices, ...records.filter((r) => !isSlice(r))] });
      expect(decodeBatch(withoutUpdates(body))).toEqual({ ...batch, records: slices });
    }),
    { seed: 1 },
  );
});

it('holds a full batch of the largest records', () => {
  const most = Number.MAX_SAFE_INTEGER;
  const counts = { packets: most, bytes: most, retransmissions: most, outOfOrder: most, sizes: Array(10).fill(most) };
  const end = (index) => ({ ...counts, ip: `2001:db8::${index + 1}`, mac: 1, latency: 1e12 });
  const records = Array.from({ length: MAX_BATCH_RECORDS }, (_, i) =>
    flowRecord({ client: end(i), server: end(i + 5000) }),
  );
  expect(decodeBatch(encodeBatch(batchOf(records))).records.at(-1)).toEqual(records.at(-1));
});

it('keeps the counters of a record whose details have the wrong shape', () => {
  const [decoded] = decodeBatch(encodeBatch(batchOf([flowRecord({ details: { names: 5 } })]))).records;
  expect(decoded).toEqual(flowRecord());
});

it('fails only with MalformedBatch, however a batch is cut or changed', () => {
  const body = encodeBatch(batchOf(fc.sample(record, { numRuns: 5, seed: 2 })));
  fc.assert(
    fc.property(fc.nat(body.length - 1), fc.nat(255), fc.boolean(), (at, byte, cut) => {
      try {
        decodeBatch(cut ? body.subarray(0, at) : Buffer.from(body).fill(byte, at, at + 1));
      } catch (error) {
        expect(error).toBeInstanceOf(MalformedBatch);
      }
    }),
    { seed: 3, numRuns: 3000 },
  );
});

it.each([
  ['a record', batchOf([flowRecord({ first: -1e300 })])],
  ['a record, as no number', batchOf([flowRecord({ first: NaN })])],
  ['the report', batchOf([], { time: 1e300 })],
  ['a second', batchOf([], { seconds: [[2 ** 53, 1, 60]] })],
])('refuses a time that no chart could step through, in %s', (_, batch) => {
  expect(() => decodeBatch(encodeBatch(batch))).toThrow(MalformedBatch);
});

it('names a format version that it does not know', () => {
  expect(() => decodeBatch(encodeBatch(batchOf([])).fill(9, 0, 1))).toThrow('format version 9');
});
