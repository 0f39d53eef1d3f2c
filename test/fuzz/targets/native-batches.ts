// The parts are a batch's JSON, its slices and its updates. They are read under a sound header, and as they are.
import assert from 'node:assert/strict';
import { Activity } from '../../../libs/activity/activity.js';
import type { Batch } from '../../../libs/flow/batch.js';
import { RecordKind } from '../../../libs/flow/record.js';
import { TrafficModel } from '../../../libs/traffic/model.js';
import { decodeBatch } from '../../../libs/wire/native/decode.js';
import { encodeBatch } from '../../../libs/wire/native/encode.js';
import { BATCH_VERSION, Header, MalformedBatch, splitBatch } from '../../../libs/wire/native/layout.js';
import { splitByPeriod } from '../../../services/historian/src/store/split.js';
import { bytesOf, GEO, START } from '../../support/history.js';
import { batchOf } from '../../support/records.js';
import { RECORDS } from '../records.js';
import { unlessRefused, type Target } from '../target.js';

/** What the decoder lets through must do no harm to a collector, live or on a file's time, nor to the historian. */
function consume({ records, report }: Batch) {
  for (const clock of [null, () => START]) {
    const model = new TrafficModel({ geo: GEO, clock, maxFlows: 16, maxHosts: 16 });
    Activity.follow(model, { enableAggregations: 2, dumpTimeline: true });
    model.addUpdates(records, { feed: { probe: 'test', site: null }, ownSpans: false });
    if (report) model.addReport(report);
    model.tick(null);
    model.throughput.series();
    assert(Number.isFinite(new Date(1000 * model.time).getTime()), `the interface's time is ${model.time}`);
  }
  const sent = bytesOf(records.filter(({ kind }) => kind & RecordKind.SLICE));
  if (Number.isSafeInteger(sent)) assert.equal(bytesOf([...splitByPeriod(records).values()].flat()), sent);
}

function check(body: Buffer) {
  const batch = unlessRefused(MalformedBatch, () => decodeBatch(body));
  if (!batch) return;
  const encoded = encodeBatch(batch);
  assert.deepEqual(encodeBatch(decodeBatch(encoded)), encoded);
  consume(batch);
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
