import fc from 'fast-check';
import { expect, it } from 'vitest';
import { RecordKind } from '../../../../libs/flow/record.js';
import { batchOf, flowRecord } from '../../../../test/support/records.js';
import { Deduplicator } from './deduplicator.js';
import { Removed } from './removed.js';

const { UPDATE, SLICE } = RecordKind;

/** The bytes that get through, from `[probe, record]` pairs. */
function counted(reports) {
  const deduplicator = new Deduplicator(1000, () => {});
  const totals = { live: 0, stored: 0, reported: 0, charted: 0 };
  for (const [name, record] of reports) {
    const { batch } = deduplicator.apply(batchOf([record]), { name, skew: 0, removed: new Removed() });
    for (const { kind, client, server } of batch.records) {
      if (kind & UPDATE) totals.live += client.bytes + server.bytes;
      if (kind & SLICE) totals.stored += client.bytes + server.bytes;
    }
    totals.reported += batch.report.counters.bytes;
    for (const [, , bytes] of batch.report.seconds) totals.charted += bytes;
  }
  return totals;
}

const everywhere = (bytes) => ({ live: bytes, stored: bytes, reported: bytes, charted: bytes });
const NOTHING = { packets: 0, bytes: 0 };
const sent = (bytes, first, last, kind = UPDATE | SLICE) =>
  flowRecord({ kind, first, last, client: { packets: bytes, bytes }, server: NOTHING });

it("counts a flow once, however two probes' updates and slices are interleaved", () => {
  const seconds = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1, maxLength: 30 });
  const property = fc.property(seconds, fc.infiniteStream(fc.boolean()), (amounts, turns) => {
    const total = amounts.reduce((sum, bytes) => sum + bytes);
    const run = () => [
      ...amounts.map((bytes, at) => sent(bytes, 0, at, UPDATE)),
      sent(total, 0, amounts.length, SLICE),
    ];
    const queues = { a: run(), b: run() };
    const reports = [];
    while (queues.a.length + queues.b.length > 0) {
      const name = queues.b.length === 0 || (queues.a.length > 0 && turns.next().value) ? 'a' : 'b';
      reports.push([name, queues[name].shift()]);
    }
    expect(counted(reports)).toEqual(everywhere(total));
  });
  fc.assert(property);
});

it('keeps both directions when each probe sees one, whoever it takes for the client', () => {
  const { client, server } = flowRecord();
  const reply = flowRecord({ client: server, server: { ...client, ...NOTHING }, vlan: 7 });
  expect(
    counted([
      ['a', flowRecord({ server: NOTHING })],
      ['b', reply],
      ['c', flowRecord()],
    ]),
  ).toEqual(everywhere(300));
});

it('counts as much as the probe that saw most', () => {
  expect(
    counted([
      ['late', sent(400, 30, 60)],
      ['early', sent(1000, 0, 60)],
    ]),
  ).toEqual(everywhere(1000));
});

it('adds what another probe sees after the route has changed', () => {
  expect(
    counted([
      ['a', sent(1000, 0, 60)],
      ['b', sent(400, 60, 90)],
    ]),
  ).toEqual(everywhere(1400));
});

it("tells apart one probe's routers, and never takes a router's own records for repeats", () => {
  const from = (exporter) => ['probe', flowRecord({ exporter })];
  expect(counted([from('192.0.2.1'), from('192.0.2.2')])).toEqual(everywhere(300));
  expect(counted([from('192.0.2.1'), from('192.0.2.1')])).toEqual(everywhere(600));
});
