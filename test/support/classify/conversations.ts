// A short, sound conversation for each dissector.
import { bytes, type Part, sized } from './bytes.js';
import * as make from './messages.js';
import * as tls from './tls.js';

const TCP = 6;
const UDP = 17;
const chain = tls.chainBody(tls.certificate());
const dtlsHello = tls.clientHelloBody({ cookie: true });
const answers = [1, 5, 12, 15, 33].map((type) =>
  make.dnsRecord(make.SAME_NAME, type, type === 1 ? [1, 2, 3, 4] : bytes([0, 0, 0, 0, 0, 0], make.SAME_NAME)),
);

/** The client sends the even packets, the server the odd ones. */
export const CONVERSATIONS: [l7: string, proto: number, port: number, packets: Part[]][] = [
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
