import { TcpFlag } from '../../../../libs/flow/record.js';
import type { Network } from './network.js';
import { hex, join } from './packets/bytes.js';
import type { Socket, TcpHeader } from './packets/frames.js';
import { quicInitial } from './packets/quic.js';
import { clientHello, RecordType, serverHello, tlsRecord } from './packets/tls.js';
import type { Script } from './timeline.js';

export type Side = 'client' | 'server';

/** Seconds for a round trip inside the office. */
export const LAN_RTT = 0.0006;
const SEGMENT_BYTES = 1440;
const DATAGRAM_BYTES = 1250;
const PACKETS_PER_ACK = 4;
const RETRANSMISSION_CHANCE = 0.0005;
const TLS_HEADER_BYTES = 5;
/** An encrypted packet is never shorter than its header and authentication tag. */
const MIN_BULK_BYTES = 32;
const NO_PAYLOAD = new Uint8Array(0);
const { SYN, ACK, PSH, FIN, RST } = TcpFlag;

export interface Connection {
  /** Sends about `bytes` of opaque data at `rate` bytes a second, and the other side's acknowledgements. */
  transfer(from: Side, bytes: number, rate: number): Script;
  close(): Script;
}

interface TcpEnd extends TcpHeader {
  socket: Socket;
}

function other(side: Side): Side {
  return side === 'client' ? 'server' : 'client';
}

export class TcpConnection implements Connection {
  private readonly client: TcpEnd;
  private readonly server: TcpEnd;
  /** Once TLS is up, each segment of bulk data is one record, which starts with this. */
  private recordHeader: Buffer | null = null;

  /** `rtt` is the round trip from the monitored link to the server, in seconds. */
  constructor(
    private readonly network: Network,
    client: Socket,
    server: Socket,
    private readonly rtt = LAN_RTT,
  ) {
    this.client = { socket: client, flags: 0, seq: network.random.uint32(), ack: 0 };
    this.server = { socket: server, flags: 0, seq: network.random.uint32(), ack: 0 };
  }

  *open(): Script {
    yield* this.knock();
    this.segment('server', SYN | ACK);
    yield this.turn('client');
    this.segment('client', ACK);
  }

  /** A SYN that nobody answers. */
  *knock(): Script {
    this.segment('client', SYN);
    yield this.turn('server');
  }

  /** A SYN to a closed port. */
  *refused(): Script {
    yield* this.knock();
    this.segment('server', RST | ACK);
  }

  /** Sends a message of one segment, and waits until the other side can answer. */
  *say(from: Side, message: Uint8Array): Script {
    this.segment(from, PSH | ACK, message);
    yield this.turn(other(from));
  }

  *startTls(host: string, alpn: string[]): Script {
    const { random } = this.network;
    const hello = clientHello(random, host, alpn);
    const changeCipher = tlsRecord(RecordType.CHANGE_CIPHER_SPEC, [1]);
    yield* this.say('client', tlsRecord(RecordType.HANDSHAKE, hello));
    yield* this.say('server', join(tlsRecord(RecordType.HANDSHAKE, serverHello(random, hello)), changeCipher));
    this.recordHeader = tlsRecord(RecordType.APPLICATION_DATA, []);
    yield* this.transfer('server', random.integer(2500, 4500), 5e6);
    yield* this.say('client', join(changeCipher, tlsRecord(RecordType.APPLICATION_DATA, random.bytes(53))));
  }

  *transfer(from: Side, bytes: number, rate: number): Script {
    for (let left = bytes, count = 1; left > 0; left -= SEGMENT_BYTES, count++) {
      const last = left <= SEGMENT_BYTES;
      const size = last ? Math.max(left, MIN_BULK_BYTES) : SEGMENT_BYTES;
      this.bulkSegment(from, size, last);
      if (this.rtt > LAN_RTT && this.network.random.chance(RETRANSMISSION_CHANCE)) {
        yield 2 * this.rtt;
        this[from].seq = (this[from].seq - size) >>> 0;
        this.bulkSegment(from, size, last);
      }
      yield last ? this.turn(other(from)) : size / rate;
      if (last || count % PACKETS_PER_ACK === 0) this.segment(other(from), ACK);
    }
  }

  *close(): Script {
    this.segment('client', FIN | ACK);
    yield this.turn('server');
    this.segment('server', FIN | ACK);
    yield this.turn('client');
    this.segment('client', ACK);
  }

  private turn(side: Side): number {
    return (side === 'server' ? this.rtt : LAN_RTT) * this.network.random.between(0.9, 1.3);
  }

  private bulkSegment(from: Side, size: number, last: boolean): void {
    this.recordHeader?.writeUInt16BE(size - TLS_HEADER_BYTES, 3);
    this.segment(from, last ? PSH | ACK : ACK, this.recordHeader ?? NO_PAYLOAD, size);
  }

  private segment(from: Side, flags: number, payload: Uint8Array = NO_PAYLOAD, size = payload.length): void {
    const { network } = this;
    const sender = from === 'client' ? this.client : this.server;
    const receiver = from === 'client' ? this.server : this.client;
    sender.flags = flags;
    sender.ack = flags & ACK ? receiver.seq : 0;
    const writer = size === payload.length ? network.exact : network.bulk;
    network.send(writer, writer.tcp(sender.socket, receiver.socket, sender, payload, size));
    sender.seq = (sender.seq + size + (flags & (SYN | FIN) ? 1 : 0)) >>> 0;
  }
}

export class QuicConnection implements Connection {
  private readonly id: Buffer;
  private readonly shortHeaders: Record<Side, Buffer>;

  constructor(
    private readonly network: Network,
    private readonly client: Socket,
    private readonly server: Socket,
    private readonly rtt: number,
  ) {
    this.id = network.random.bytes(8);
    this.shortHeaders = { client: join(hex('4b'), this.id), server: hex('56') };
  }

  *open(host: string): Script {
    const { network, client, server, id } = this;
    const hello = clientHello(network.random, host, ['h3']);
    network.udp(client, server, quicInitial('client', id, hello));
    yield this.rtt;
    network.udp(server, client, quicInitial('server', id, serverHello(network.random, hello)));
    yield LAN_RTT;
  }

  *transfer(from: Side, bytes: number, rate: number): Script {
    for (let left = bytes, count = 1; left > 0; left -= DATAGRAM_BYTES, count++) {
      const last = left <= DATAGRAM_BYTES;
      this.packet(from, last ? Math.max(left, MIN_BULK_BYTES) : DATAGRAM_BYTES);
      yield last && from === 'client' ? this.rtt : DATAGRAM_BYTES / rate;
      if (last || count % PACKETS_PER_ACK === 0) this.packet(other(from), MIN_BULK_BYTES);
    }
  }

  *close(): Script {
    yield LAN_RTT;
    this.packet('client', MIN_BULK_BYTES);
  }

  private packet(from: Side, size: number): void {
    this.network.udp(this[from], this[other(from)], this.shortHeaders[from], size);
  }
}
