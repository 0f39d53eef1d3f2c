// The parts are a ClientHello, a ServerHello, a certificate and QUIC frames. They are framed, split and encrypted
// soundly for TLS, DTLS and QUIC, so that changes reach the parsers behind the reassembly.
import { bytes, hex } from '../../support/classify/bytes.js';
import * as tls from '../../support/classify/tls.js';
import { checkConversation } from '../conversation.js';
import type { Target } from '../target.js';

const [TCP, UDP] = [6, 17];
const Message = { CLIENT_HELLO: 1, SERVER_HELLO: 2, CERTIFICATE: 11 };
/** What the builders' two-byte QUIC lengths can hold, with room to spare. */
const MAX_BYTES = 4096;
const ACK_FRAME = hex('03 01 01 01 00 00 00 00 00 00');

/** The first piece, then the others in reverse. */
function piecesOf(whole: Buffer) {
  const [a, b] = [whole.length >> 2, whole.length >> 1];
  return [[0, a], [b, whole.length], [a, b]]; // prettier-ignore
}

function overTcp(flow, hello: Buffer, reply: Buffer, chain: Buffer) {
  const flights = [
    tls.message(Message.CLIENT_HELLO, hello),
    bytes(tls.message(Message.SERVER_HELLO, reply), tls.message(Message.CERTIFICATE, chain)),
  ];
  flights.forEach((flight, side) => {
    const stream = bytes(tls.record(flight.subarray(0, 50)), tls.record(flight.subarray(50)));
    for (const [offset, end] of piecesOf(stream)) flow.send(side, stream.subarray(offset, end), { offset });
  });
}

function overDtls(flow, hello: Buffer, reply: Buffer, chain: Buffer) {
  for (const [from, to] of piecesOf(hello)) flow.client(tls.dtlsRecord(Message.CLIENT_HELLO, hello, from, to));
  flow.server(tls.dtlsRecord(Message.SERVER_HELLO, reply));
  for (const [from, to] of piecesOf(chain)) flow.server(tls.dtlsRecord(Message.CERTIFICATE, chain, from, to));
}

function overQuic(flow, hello: Buffer, frames: Buffer) {
  const stream = tls.message(Message.CLIENT_HELLO, hello);
  const crypto = piecesOf(stream).map(([from, to]) => tls.cryptoFrame(stream, from, to));
  flow.client(tls.quicInitial(hello.length % 2 ? 1 : 2, bytes(frames, ...crypto)));
}

export const target: Target = {
  covers: /dissectors\/(tls|quic|dtls|assembly)/,
  seeds: () => [
    [tls.clientHelloBody(), tls.serverHelloBody(), tls.certificate(), ACK_FRAME],
    [tls.clientHelloBody({ cookie: true }), tls.serverHelloBody({ version: 0xfefd }), tls.certificate({ names: [] })],
    [tls.clientHelloBody(), tls.serverHelloBody({ version: 0x0304 }), bytes(), tls.cryptoFrame(tls.clientHello())],
  ],
  run(input) {
    const [hello, reply, certificate, frames] = [0, 1, 2, 3].map((at) => input[at]?.subarray(0, MAX_BYTES) ?? bytes());
    const chain = tls.chainBody(certificate);
    checkConversation(TCP, 443, (flow) => overTcp(flow, hello, reply, chain));
    checkConversation(UDP, 4444, (flow) => overDtls(flow, hello, reply, chain));
    if (frames.length > 0) checkConversation(UDP, 443, (flow) => overQuic(flow, hello, frames));
  },
};
