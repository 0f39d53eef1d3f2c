import assert from 'node:assert/strict';
import { addSourceCounters, newSourceCounters } from '../../libs/flow/counters.js';
import { periodStart, RecordKind } from '../../libs/flow/record.js';
import { defaultOptions } from '../../libs/options/options.js';
import { Engine } from '../../services/probe/src/engine.js';
import { START } from './frames.js';
import { SOURCE } from './records.js';

const UNNAMED = { l7: 'Unknown', app: null, category: null, confidence: 'none', host: null, details: null };

/** Names nothing, and checks that the engine keeps to its side of the contract. */
export function idleClassifier(inspect = () => 0) {
  return {
    inspect(slot, packet, direction) {
      const { payloadStart, payloadEnd, payloadLength, data } = packet;
      const isSound =
        payloadStart <= payloadEnd && payloadEnd <= data.length && payloadLength >= payloadEnd - payloadStart;
      if (!isSound) throw new Error(`unsound payload: ${payloadStart} to ${payloadEnd}, length ${payloadLength}`);
      return inspect(slot, packet, direction);
    },
    losses: { ndpiEvictions: 0, reassemblyRefusals: 0 },
    verdict: () => UNNAMED,
    release() {},
    close() {},
  };
}

const sumOf = (records, unit) => records.reduce((sum, { client, server }) => sum + client[unit] + server[unit], 0);

/** An engine that keeps all it emits. */
export class EngineBench {
  batches = [];

  constructor({ type = 'live', wholeFlows = false, classifier = idleClassifier(), ...options } = {}) {
    this.engine = new Engine({
      options: { ...defaultOptions(), maxNumFlows: 1024, ...options },
      source: { ...SOURCE, type },
      wholeFlows,
      classifier,
      notice() {},
      emit: (batch) => this.batches.push(batch),
    });
  }

  /** `offset` is in seconds from `START`, which begins a period. */
  send(offset, frame, { linkType = 1, originalLength = frame.length } = {}) {
    this.engine.packet(linkType, frame, 0, frame.length, originalLength, START + offset);
    return this;
  }

  /** Makes a round at that time, and returns its records. */
  round(offset) {
    const before = this.batches.length;
    this.engine.advance(START + offset);
    this.engine.flush();
    return this.batches.slice(before).flatMap((batch) => batch.records);
  }

  finish() {
    this.engine.finish();
    expectConserved(this.batches);
    return this;
  }

  get records() {
    return this.batches.flatMap((batch) => batch.records);
  }

  get slices() {
    return this.records.filter((record) => record.kind & RecordKind.SLICE);
  }

  get reports() {
    return this.batches.flatMap((batch) => batch.report ?? []);
  }

  get counters() {
    const total = newSourceCounters();
    for (const report of this.reports) addSourceCounters(total, report.counters);
    return total;
  }
}

/** The whole flows of frames sent a millisecond apart. */
export function flowsOf(frames, { linkType, ...options } = {}) {
  const bench = new EngineBench({ wholeFlows: true, ...options });
  frames.forEach((frame, index) => bench.send(index / 1000, frame, { linkType }));
  return bench.finish().records;
}

/** Every round's report equals its updates plus `other`, and in the end the slices equal the updates. */
export function expectConserved(batches) {
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  const all = batches.flatMap((batch) => batch.records);
  let updates = [];
  for (const { records, report } of batches) {
    updates.push(...records.filter((record) => record.kind & RecordKind.UPDATE));
    if (!report) continue;
    const { counters, seconds } = report;
    assert.equal(sumOf(updates, 'packets') + counters.other.packets, counters.packets);
    assert.equal(sumOf(updates, 'bytes') + counters.other.bytes, counters.bytes);
    assert.equal(
      sum(updates.flatMap(({ client, server }) => [...client.sizes, ...server.sizes])),
      sumOf(updates, 'packets'),
    );
    assert.equal(sum(counters.sizes), counters.packets);
    assert.deepEqual(
      [1, 2].map((column) => sum(seconds.map((second) => second[column]))),
      [counters.packets, counters.bytes],
    );
    updates = [];
  }
  const ofKind = (kind) => all.filter((record) => record.kind & kind);
  for (const unit of ['packets', 'bytes', 'retransmissions', 'outOfOrder']) {
    assert.equal(sumOf(ofKind(RecordKind.SLICE), unit), sumOf(ofKind(RecordKind.UPDATE), unit));
  }
  assert.deepEqual(
    ofKind(RecordKind.SLICE).filter((slice) => sumOf([slice], 'packets') === 0),
    [],
  );
  assert.deepEqual(
    ofKind(RecordKind.ENDED).filter((record) => !(record.kind & RecordKind.UPDATE)),
    [],
  );
}

export function expectSlicesWithinPeriods(slices) {
  assert.deepEqual(
    slices.filter(({ first, last }) => first > last || periodStart(first) !== periodStart(last)),
    [],
  );
}
