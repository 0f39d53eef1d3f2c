// Each part is a frame behind five bytes, which give its link type, its time and what a snap length cut off.
import assert from 'node:assert/strict';
import { installPath } from '../../../libs/runtime/install.js';
import { decodeBatch } from '../../../libs/wire/native/decode.js';
import { encodeBatch } from '../../../libs/wire/native/encode.js';
import { EngineBench, expectSlicesWithinPeriods } from '../../support/engine.js';
import { ACK, bytes, FIN, fromClient, fromServer, START, SYN, u16 } from '../../support/frames.js';
import { WRAPPINGS } from '../../support/wrappings.js';
import { filesIn, packetsIn, publicFiles, type Input, type Target } from '../target.js';

const Head = { LINK_TYPE: 0, STEP: 2, CUT: 3, FLAGS: 4, SIZE: 5 };
/** All but the first are read from the first frame alone, and set up the engine. */
const Flag = {
  ROUND: 1,
  FILE: 2,
  WHOLE_FLOWS: 4,
  IXIA: 8,
  NO_TUNNELS: 16,
  NO_VLANS: 32,
  QUEUED: 64,
};
const MARGIN = 64;

const part = (linkType: number, frame: Buffer) => bytes(u16(linkType), '01 00 00', frame);
const partsOf = (limit: number) => (file: Buffer) =>
  packetsIn(file, limit).map(({ linkType, start, capturedLength }) =>
    part(linkType, file.subarray(start, start + Math.min(capturedLength, 192))),
  );

/** The batches that the frames give when `padding` surrounds each. */
function batchesOf(parts: Input, padding: number) {
  const setup = parts[0][Head.FLAGS];
  // A round's report is ahead of whole flows, so those get none before the end.
  const wholeFlows = Boolean(setup & Flag.WHOLE_FLOWS);
  const bench = new EngineBench({
    ...{ maxNumFlows: 8, type: setup & Flag.FILE && !wholeFlows ? 'file' : 'live', wholeFlows },
    ...{ noDecapsulation: Boolean(setup & Flag.NO_TUNNELS), ignoreVlans: Boolean(setup & Flag.NO_VLANS) },
    hwTimestampMode: setup & Flag.IXIA ? 'ixia' : 'none',
  });
  const { engine } = bench;
  const sink = setup & Flag.QUEUED ? engine.queued : engine;
  const margin = Buffer.alloc(MARGIN, padding);
  const data = Buffer.concat([margin, ...parts.flatMap((each) => [each.subarray(Head.SIZE), margin])]);
  let [start, time, sent] = [MARGIN, START, 0];
  for (const each of parts) {
    const capturedLength = each.length - Head.SIZE;
    const originalLength = capturedLength + each[Head.CUT] ** 2;
    // From a millisecond to over half an hour, in either direction.
    time += each.readInt8(Head.STEP) ** 3 / 1000;
    const linkType = each.readUInt16BE(Head.LINK_TYPE);
    Object.assign(sink.frame, { linkType, data, start, capturedLength, originalLength, time });
    sink.take();
    start += capturedLength + MARGIN;
    sent += originalLength;
    if (wholeFlows || !(each[Head.FLAGS] & Flag.ROUND)) continue;
    engine.queued.drain();
    engine.flush();
  }
  engine.queued.drain();
  bench.finish();
  assert.equal(bench.counters.packets, parts.length);
  if (!(setup & Flag.IXIA)) assert.equal(bench.counters.bytes, sent);
  if (!wholeFlows) expectSlicesWithinPeriods(bench.slices);
  return bench.batches;
}

const CONNECTION = [
  fromClient({ flags: SYN }),
  fromServer({ flags: SYN | ACK }),
  fromClient({ sequence: 1, length: 9 }),
  fromClient({ sequence: 10, flags: FIN | ACK }),
  fromServer({ sequence: 1, flags: FIN | ACK }),
];

export const target: Target = {
  covers: /probe\/src\/(decode\/|meter\/|engine\.ts)/,
  seeds: () => [
    ...WRAPPINGS.map(([, linkType, frame]) => [part(linkType, frame)]),
    ...filesIn(installPath('test/fixtures/edge')).map(partsOf(6)),
    CONNECTION.map((frame) => part(1, frame)),
  ],
  publicSeeds: () => publicFiles('apps').map(partsOf(6)),
  run(input) {
    const parts = input.filter(({ length }) => length >= Head.SIZE);
    if (parts.length === 0) return;
    const batches = batchesOf(parts, 0);
    assert.equal(JSON.stringify(batchesOf(parts, 0xff)), JSON.stringify(batches), 'bytes outside a frame were read');
    for (const batch of batches) assert.equal(decodeBatch(encodeBatch(batch)).records.length, batch.records.length);
  },
};
