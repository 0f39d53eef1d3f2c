// The first part gives a flow's protocol and port. Each other is a payload behind a byte that says how it is sent.
import { be, bytes } from '../../support/classify/bytes.js';
import { CONVERSATIONS } from '../../support/classify/conversations.js';
import { checkConversation, publicFlows } from '../conversation.js';
import type { Target } from '../target.js';

const Sending = { BY_SERVER: 1, CUT: 2, LATE: 4, OVERLAPPING: 8 };

const inputOf = ({ proto, port, packets }) => [
  bytes([proto], be(2, port)),
  ...packets.map(([side, payload]) => bytes([side], payload)),
];

export const target: Target = {
  covers: /classify\/(dissectors\/|layered-classifier|findings)/,
  seeds: () =>
    CONVERSATIONS.map(([, proto, port, parts]) =>
      inputOf({ proto, port, packets: parts.map((part, at) => [at % 2, part]) }),
    ),
  publicSeeds: () => publicFlows(4, 8).map(inputOf),
  run([head, ...parts]) {
    if (head.length < 3) return;
    checkConversation(head[0], head.readUInt16BE(1), (flow) => {
      const sent = [0, 0];
      const packets = parts.map((part) => {
        const [how, payload] = [part[0], part.subarray(1)];
        const side = how & Sending.BY_SERVER;
        const offset = sent[side] - (how & Sending.OVERLAPPING ? how >> 4 : 0);
        const captured = how & Sending.CUT ? Math.max(0, payload.length - (how >> 2)) : payload.length;
        sent[side] = offset + payload.length;
        return { side, payload, offset, captured, isLate: how & Sending.LATE };
      });
      for (const packet of packets.sort((a, b) => a.isLate - b.isLate)) flow.send(packet.side, packet.payload, packet);
    });
  },
};
