// The first part gives a flow's protocol and port. Each other is a payload behind a byte that says how it is sent.
import { be, bytes } from '../../support/classify/bytes.js';
import { CONVERSATIONS } from '../../support/classify/conversations.js';
import { dnsName, dnsRecord, dnsReply, SAME_NAME } from '../../support/classify/messages.js';
import { checkConversation, publicFlows } from '../conversation.js';
import type { Target } from '../target.js';

const Sending = { BY_SERVER: 1, CUT: 2, LATE: 4, OVERLAPPING: 8 };

const reverseLookup = (name: string) => [dnsReply(name, [dnsRecord(SAME_NAME, 12, dnsName('a.example'))], 0, 12)];

/** Long fixed text, which changes to the other seeds seldom arrive at. */
const RARE_CONVERSATIONS = [
  ['DNS', 17, 53, reverseLookup('1.2.0.192.in-addr.arpa')],
  ['DNS', 17, 53, reverseLookup(`${'a.'.repeat(32)}ip6.arpa`)],
  ['Telnet', 6, 23, ['\xff\xfb\x01', 'Password:']],
  [
    'HTTP',
    6,
    80,
    [
      'PROPFIND http://u:p@[::1]:80/speedtest/a.mpd?info_hash=1 HTTP/1.1\r\nX-Forwarded-For: a\r\n\r\n{"jsonrpc"}',
      'HTTP/1.1 401 No\r\n\r\n',
      'POST / HTTP/1.1\r\nHost: [::1]\r\nAuthorization: Basic a\r\n\r\npassword=1',
      'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\n\r\n',
    ],
  ],
];

const inputOf = ({ proto, port, packets }) => [
  bytes([proto], be(2, port)),
  ...packets.map(([side, payload]) => bytes([side], payload)),
];

export const target: Target = {
  covers: /classify\/(dissectors\/|layered-classifier|findings)/,
  seeds: () =>
    [...CONVERSATIONS, ...RARE_CONVERSATIONS].map(([, proto, port, parts]) =>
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
