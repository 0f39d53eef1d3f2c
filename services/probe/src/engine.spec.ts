import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { RecordKind } from '../../../libs/flow/record.js';
import { EngineBench, expectSlicesWithinPeriods } from '../../../test/support/engine.js';
import { bytes, ethernet, ipv4, ipv6, START, tcp, udp, udpFrame, udpReply } from '../../../test/support/frames.js';
import { WRAPPINGS } from '../../../test/support/wrappings.js';
import { Packet } from './decode/packet.js';
import { decode } from './decode/decode.js';

const SEEDED = { seed: 1, numRuns: 200 };
const SAMPLES = [
  ...WRAPPINGS.map(([, linkType, frame]) => ({ linkType, frame })),
  {
    linkType: 1,
    frame: ethernet(0x86dd, ipv6(0, bytes('2c00 000000000000 0600 0001 00000001', tcp(1, 2, { length: 9 })))),
  },
  { linkType: 1, frame: ethernet(0x0800, ipv4(17, udp(1, 2), { fragment: 0x2001 })) },
  { linkType: 1, frame: ethernet(0x0800, ipv4(1, bytes('0800 0000 0001 0001'))) },
];

const mutated = fc
  .tuple(fc.constantFrom(...SAMPLES), fc.array(fc.tuple(fc.nat(200), fc.nat(255)), { maxLength: 6 }), fc.nat(300))
  .map(([{ linkType, frame }, edits, length]) => {
    const copy = Buffer.from(frame);
    for (const [at, value] of edits) copy[at % copy.length] = value;
    return { linkType, frame: copy.subarray(0, length), originalLength: frame.length };
  });

/** What the decoder makes of a frame that lies between bytes of `filler`. */
function decodedAmid(filler, { linkType, frame, originalLength }) {
  const data = bytes(Buffer.alloc(8, filler), frame, Buffer.alloc(64, filler));
  const packet = Object.assign(new Packet(), {
    linkType,
    data,
    start: 8,
    capturedLength: frame.length,
    originalLength,
  });
  return { outcome: decode(packet, 4), ...packet, data: null };
}

describe('the decoders', () => {
  it('count every truncation of every sample, and read nothing beyond it', () => {
    const bench = new EngineBench();
    let sent = 0;
    for (const { linkType, frame } of SAMPLES) {
      for (let length = 0; length <= frame.length; length++) {
        const cut = { linkType, frame: frame.subarray(0, length), originalLength: frame.length };
        expect(decodedAmid(0x00, cut)).toEqual(decodedAmid(0xaa, cut));
        bench.send(0, cut.frame, cut);
        sent += frame.length;
      }
    }
    expect(bench.finish().counters.bytes).toBe(sent);
  });

  it('conserve the bytes of mutated frames, and read nothing beyond them', () => {
    fc.assert(
      fc.property(fc.array(mutated, { minLength: 50, maxLength: 50 }), (frames) => {
        const bench = new EngineBench();
        for (const sample of frames) {
          expect(decodedAmid(0x00, sample)).toEqual(decodedAmid(0xff, sample));
          bench.send(0, sample.frame, sample);
        }
        expect(bench.finish().counters.bytes).toBe(frames.reduce((sum, sample) => sum + sample.originalLength, 0));
      }),
      SEEDED,
    );
  });

  it('give up on a frame of endless tags', () => {
    const bench = new EngineBench().send(0, ethernet(0x8100, bytes('00018100'.repeat(1000))));
    expect(bench.finish().counters.other.packets).toBe(1);
  });
});

describe('the meter', () => {
  const step = fc.record({
    wait: fc.oneof({ weight: 8, arbitrary: fc.integer({ min: -2, max: 20 }) }, fc.integer({ min: -1000, max: 1000 })),
    port: fc.nat(5),
    isReply: fc.boolean(),
    segment: fc.record({ flags: fc.nat(31), sequence: fc.nat(300), length: fc.nat(100) }),
    round: fc.boolean(),
  });

  it('gives each flow its own bytes once in updates and once in slices, whatever the clock does', () => {
    fc.assert(
      fc.property(
        fc.array(step, { size: 'medium', maxLength: 150 }),
        fc.constantFrom('live', 'file'),
        (steps, type) => {
          const bench = new EngineBench({ type });
          const sent = {};
          let offset = 0;
          for (const { wait, port, isReply, segment, round } of steps) {
            const [from, to] = isReply ? [80, 40000 + port] : [40000 + port, 80];
            const frame = ethernet(0x0800, ipv4(6, tcp(from, to, segment), { from: '10.0.0.1', to: '10.0.0.1' }));
            sent[`${from}>${to}`] = (sent[`${from}>${to}`] ?? 0) + frame.length;
            bench.send((offset += wait), frame);
            if (round) bench.round(offset);
          }
          expectSlicesWithinPeriods(bench.finish().slices);
          for (const kind of [RecordKind.UPDATE, RecordKind.SLICE]) {
            const counted = {};
            for (const { client, server } of bench.records.filter((record) => record.kind & kind)) {
              for (const [from, to] of [
                [client, server],
                [server, client],
              ]) {
                const key = `${from.port}>${to.port}`;
                if (from.bytes > 0) counted[key] = (counted[key] ?? 0) + from.bytes;
              }
            }
            expect(counted).toEqual(sent);
          }
        },
      ),
      SEEDED,
    );
  });

  it('gives the same flows through its queue, while thousands come and go', () => {
    const frames = Array.from({ length: 30_000 }, (_, index) => {
      const port = 10_000 + Math.floor(index / 4) + ((index * 7919) % 3000);
      return index % 3 ? udpFrame(port, 53) : udpReply(53, port);
    });
    const [direct, queued] = [0, 1].map(() => new EngineBench({ type: 'file', maxNumFlows: 8192 }));
    const { frame } = queued.engine.queued;
    Object.assign(frame, { linkType: 1, data: Buffer.concat(frames), capturedLength: 42, originalLength: 42 });
    frames.forEach((data, index) => {
      direct.send(index / 100, data);
      Object.assign(frame, { start: 42 * index, time: START + index / 100 });
      queued.engine.queued.take();
    });
    queued.engine.queued.drain();
    expect(Math.max(...direct.reports.map((report) => report.activeFlows))).toBeGreaterThan(2048);
    expect(JSON.stringify(queued.finish().batches)).toBe(JSON.stringify(direct.finish().batches));
  });
});
