import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytes, type Part, sized } from '../../../../../test/support/classify/bytes.js';
import { Flow, plainClassifier } from '../../../../../test/support/classify/flow.js';
import * as make from '../../../../../test/support/classify/messages.js';
import * as tls from '../../../../../test/support/classify/tls.js';

const TCP = 6;
const UDP = 17;
const chain = tls.chainBody(tls.certificate());
const dtlsHello = tls.clientHelloBody({ cookie: true });
const answers = [1, 5, 12, 15, 33].map((type) =>
  make.dnsRecord(make.SAME_NAME, type, type === 1 ? [1, 2, 3, 4] : bytes([0, 0, 0, 0, 0, 0], make.SAME_NAME)),
);

/** The client sends the even packets, the server the odd ones. */
const CONVERSATIONS: [l7: string, proto: number, port: number, packets: Part[]][] = [
  ['DNS', UDP, 53, [make.dnsQuery('a.example'), make.dnsReply('a.example', answers)]],
  ['DNS', TCP, 53, [sized(2, make.dnsQuery('a.example')), sized(2, make.dnsReply('a.example', answers))]],
  ['MDNS', UDP, 5353, [make.mdnsAnnouncement()]],
  [
    'HTTP',
    TCP,
    80,
    ['POST /a?pwd=1 HTTP/1.1\r\nHost: a\r\nUser-Agent: b\r\n\r\nc=1', 'HTTP/1.1 200 OK\r\nContent-Type: a/b\r\n\r\n'],
  ],
  [
    'TLS',
    TCP,
    443,
    [tls.record(tls.clientHello()), bytes(tls.record(tls.serverHello()), tls.record(tls.message(11, chain)))],
  ],
  [
    'DTLS',
    UDP,
    4444,
    [tls.dtlsRecord(1, dtlsHello, 0, 90), bytes(tls.dtlsRecord(2, tls.serverHelloBody()), tls.dtlsRecord(11, chain))],
  ],
  ['QUIC', UDP, 443, [tls.quicInitial(1, tls.cryptoFrame(tls.clientHello()))]],
  ['QUIC', UDP, 443, [tls.googleQuicHello('a.example')]],
  ['DHCP', UDP, 67, [make.dhcp(3, { name: 'pc', options: [50, 4, 1, 2, 3, 4] }), make.dhcp(5)]],
  ['NetBIOS', UDP, 137, [make.netbiosRegistration('PC')]],
  ['NetBIOS', UDP, 138, [make.netbiosDatagram('PC')]],
  ['SSDP', UDP, 1900, [make.SSDP_NOTIFY]],
  ['SSH', TCP, 22, ['SSH-2.0-a\r\n', 'SSH-2.0-b\r\n']],
  ['DTLS', UDP, 3478, [make.stun(3, [0x14, 'realm']), make.stun(0x17, [0x13, tls.dtlsRecord(1, dtlsHello)])]],
  ['RTP', UDP, 40000, [make.rtp(1), make.rtcpCompound(), make.rtp(2)]],
  ['WireGuard', UDP, 40000, [make.wireGuardData(1), make.wireGuardInitiation()]],
  ['SMTPS', TCP, 25, ['EHLO a\r\n', '220 mx ESMTP\r\n', 'EHLO a\r\n', '220 Go\r\n', tls.record(tls.clientHello())]],
];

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
