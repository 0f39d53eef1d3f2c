import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytes } from '../../../../../test/support/classify/bytes.js';
import { CONVERSATIONS } from '../../../../../test/support/classify/conversations.js';
import { Flow, plainClassifier } from '../../../../../test/support/classify/flow.js';
import * as tls from '../../../../../test/support/classify/tls.js';

const UDP = 17;
const classifier = plainClassifier();
const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 0x80, 0xc0, 0xff), fc.nat(255))), {
  minLength: 1,
  maxLength: 8,
});

function mutated(packet: Buffer, changes: [number, number][]) {
  const copy = Buffer.from(packet);
  for (const [at, value] of changes) copy[at % copy.length] = value;
  return copy;
}

/** Runs the packets with different bytes around them: a dissector that reads past a payload gives two answers. */
function expectSound(proto: number, port: number, packets: Buffer[], captured?: number) {
  const [first, ...others] = [0x00, 0x41, 0xff].map((padding) => {
    classifier.release(0);
    const flow = new Flow(proto, port, { classifier, padding });
    packets.forEach((packet, index) => flow.send(index % 2, packet, { captured }));
    return JSON.stringify(flow.verdict);
  });
  expect(others).toEqual([first, first]);
  return JSON.parse(first);
}

describe.each(CONVERSATIONS)('%s over protocol %i on port %i', (l7, proto, port, parts) => {
  const packets = parts.map((part) => bytes(part));

  it('is named when whole', () => {
    expect(expectSound(proto, port, packets)).toMatchObject({ l7, confidence: 'dpi' });
  });

  it('survives every truncation, by the sender or by the snap length', () => {
    packets.forEach((packet, index) => {
      for (let length = 0; length < packet.length; length++) {
        expectSound(proto, port, packets.with(index, packet.subarray(0, length)));
        expectSound(proto, port, packets, length);
      }
    });
  });

  it('survives random changes', () => {
    const property = fc.property(fc.nat(packets.length - 1), edits, (index, changes) => {
      expectSound(proto, port, packets.with(index, mutated(packets[index], changes)));
    });
    fc.assert(property, { seed: 3, numRuns: 400 });
  });
});

it('survives random changes to the frames inside a sound QUIC packet', () => {
  const frames = bytes([3, 1, 1, 1, 0, 0, 0, 0, 0, 0], tls.cryptoFrame(tls.clientHello()));
  const property = fc.property(edits, (changes) => {
    expect(expectSound(UDP, 443, [tls.quicInitial(1, mutated(frames, changes))]).l7).toBe('QUIC');
  });
  fc.assert(property, { seed: 3, numRuns: 400 });
});
