// The first part is a payload behind its port. It is tried over TCP and UDP, whole and cut by a snap length.
import assert from 'node:assert/strict';
import { matchSignature } from '../../../services/probe/src/classify/signatures/index.js';
import { be, bytes } from '../../support/classify/bytes.js';
import { packetOf, UNREGISTERED_PORT } from '../../support/signature-samples/build.js';
import { SAMPLES } from '../../support/signature-samples/index.js';
import { publicFlows } from '../conversation.js';
import type { Target } from '../target.js';

export const target: Target = {
  covers: /classify\/signatures\//,
  seeds: () => SAMPLES.map(({ port = UNREGISTERED_PORT, payload }) => [bytes(be(2, port), payload)]),
  publicSeeds: () =>
    publicFlows(4, 3).flatMap(({ port, packets }) => packets.map(([, payload]) => [bytes(be(2, port), payload)])),
  run([part]) {
    if (part.length < 2) return;
    const [port, payload] = [part.readUInt16BE(0), part.subarray(2)];
    for (const proto of [6, 17]) {
      for (const captured of [payload.length, payload.length >> 1]) {
        const [first, second] = [0x00, 0x31].map((around) =>
          matchSignature(packetOf({ proto, port, payload }, captured, around), 0),
        );
        assert.equal(first, second, 'bytes outside the payload were read');
      }
    }
  },
};
