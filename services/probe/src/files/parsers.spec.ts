import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { installPath } from '../../../../libs/runtime/install.js';
import { bytes, pcapFile, pcapng, START, udpFrame } from '../../../../test/support/frames.js';
import { Packet } from '../decode/packet.js';
import { isCapture, parserFor } from './formats.js';
import { DamageError, RecordSplitter, UnsupportedLinkError } from './parser.js';

const FRAME = udpFrame(40000, 53, { length: 5 });
const NANOSECONDS = '0009 0001 09000000';
const SECTIONS = bytes(
  pcapng.section(),
  pcapng.interface(1, '', 44),
  pcapng.interface(101, `${NANOSECONDS} 000e 0008 0000000000000064`),
  pcapng.packet(0, 1_700_000_000_250_000n, FRAME),
  pcapng.block(0x0bad, 'c0ffee'),
  pcapng.packet(1, 1_700_000_000_123_456_000n, FRAME.subarray(14)),
  pcapng.simplePacket(FRAME.subarray(0, 44), FRAME.length),
  pcapng.section(),
  pcapng.interface(113, '0009 0001 8a000000'),
  pcapng.block(2, '0000 0000 00000000 00000600 00000002 0000003c abcd'),
);
const edge = (name) => readFileSync(installPath('test/fixtures/edge', name));
const FILES = [edge('plain.pcap'), edge('big-endian.pcap'), edge('nanosecond.pcapng'), SECTIONS];

function parse(file, chunkSize = file.length) {
  const frame = new Packet();
  const frames = [];
  const take = () => {
    const { linkType, data, start, capturedLength, originalLength, time } = frame;
    expect(start + capturedLength).toBeLessThanOrEqual(data.length);
    frames.push({
      linkType,
      time,
      capturedLength,
      originalLength,
      hex: data.toString('hex', start, start + capturedLength),
    });
  };
  const sink = { frame, take, drain() {}, declareLink() {} };
  const splitter = new RecordSplitter(parserFor(file, sink), sink);
  try {
    for (let at = 0; at < file.length; at += chunkSize) splitter.feed(file.subarray(at, at + chunkSize));
    return { frames, end: splitter.isInsideRecord ? 'cut off' : 'whole' };
  } catch (error) {
    if (error instanceof DamageError || error instanceof UnsupportedLinkError) return { frames, end: error.message };
    throw error;
  }
}

describe('capture parsers', () => {
  it('read sections, interfaces, resolutions and every kind of packet block', () => {
    expect(parse(SECTIONS)).toMatchObject({
      end: 'whole',
      frames: [
        { linkType: 1, time: 1_700_000_000.25, hex: FRAME.toString('hex') },
        { linkType: 101, time: 1_700_000_100.123456 },
        { linkType: 1, time: 1_700_000_100.123456, capturedLength: 44, originalLength: 47 },
        { linkType: 113, time: 1.5, hex: 'abcd', originalLength: 60 },
      ],
    });
  });

  it('give the very same frames and times for each file format', () => {
    for (const name of ['big-endian.pcap', 'nanosecond.pcap', 'nanosecond.pcapng']) {
      expect(parse(edge(name))).toEqual(parse(edge('plain.pcap')));
    }
  });

  it('read the longer records of patched tcpdump', () => {
    const plain = pcapFile([[START, FRAME]]);
    const patched = bytes('34cdb2a1', plain.subarray(4, 40), Buffer.alloc(8), FRAME);
    expect(parse(patched)).toEqual(parse(plain));
  });

  it('refuse an unknown link only if the capture has no other', () => {
    const usb = [pcapng.section(), pcapng.interface(189)];
    expect(parse(bytes(...usb, pcapng.packet(0, 0n, FRAME))).end).toBe('unsupported link type 189');
    expect(parse(bytes(...usb, pcapng.interface(1), pcapng.packet(0, 0n, FRAME))).end).toBe('whole');
  });

  it('give the whole packets of every truncation', () => {
    for (const file of FILES) {
      const all = parse(file).frames;
      let before = 0;
      for (let length = 4; length <= file.length; length++) {
        const { frames, end } = parse(file.subarray(0, length));
        expect(frames).toEqual(all.slice(0, frames.length));
        expect(frames.length > before ? ['whole'] : ['whole', 'cut off']).toContain(end);
        before = frames.length;
      }
      expect(before).toBe(all.length);
    }
  });

  it('read a mutated file alike in chunks of any size', () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 8 });
    fc.assert(
      fc.property(fc.constantFrom(...FILES), edits, fc.integer({ min: 1, max: 200 }), (file, changes, chunkSize) => {
        const copy = Buffer.from(file);
        for (const [at, value] of changes) copy[at % copy.length] = value;
        fc.pre(isCapture(copy));
        expect(parse(copy, chunkSize)).toEqual(parse(copy));
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});
