import { parseAddress } from '../../../libs/net/ip.js';
import { type Classifier, Inspection } from '../../../services/probe/src/classify/classifier.js';
import { createClassifier } from '../../../services/probe/src/classify/index.js';
import { bytes, type Part } from './bytes.js';

export const NOW = Date.UTC(2024, 5, 1) / 1000;
const ACK = 0x10;

export const plainClassifier = (capacity = 4) => createClassifier({ capacity, useNdpi: false, notice: () => {} });

export interface FlowSetup {
  classifier?: Classifier;
  slot?: number;
  ips?: [client: string, server: string];
  clientPort?: number;
  time?: number;
  /** The byte that surrounds each payload in its buffer. */
  padding?: number;
}

interface Sending {
  /** The position in the TCP stream, if not the next. */
  offset?: number;
  /** The bytes that a short snap length leaves. */
  captured?: number;
  flags?: number;
}

/** One flow, shown to a classifier as the meter shows it. Direction 0 is the client's unless the server speaks first. */
export class Flow {
  /** The `Inspection` bits of the latest packet that was inspected. */
  result: number = Inspection.MORE;
  inspected = 0;
  private readonly classifier: Classifier;
  private readonly sent = [0, 0];
  private firstSender?: number;

  constructor(
    readonly proto: number,
    readonly serverPort: number,
    private readonly setup: FlowSetup = {},
  ) {
    this.classifier = setup.classifier ?? plainClassifier();
  }

  client(payload: Part, sending: Sending = {}) {
    return this.send(0, bytes(payload), sending);
  }

  server(payload: Part, sending: Sending = {}) {
    return this.send(1, bytes(payload), sending);
  }

  get verdict() {
    const { slot = 0, clientPort = 50000 } = this.setup;
    return { ...this.classifier.verdict(slot, this.proto, clientPort, this.serverPort) };
  }

  get details() {
    return this.verdict.details ?? {};
  }

  get isOpen() {
    return (this.result & Inspection.MORE) !== 0;
  }

  send(
    side: number,
    payload: Buffer,
    { offset = this.sent[side], captured = payload.length, flags = ACK }: Sending = {},
  ) {
    if (!this.isOpen) return this;
    const { slot = 0, ips = ['192.0.2.1', '198.51.100.2'], clientPort = 50000, time = NOW, padding = 0 } = this.setup;
    const [source, destination] = [side, 1 - side].map((end) => Buffer.from(parseAddress(ips[end])!));
    const ports = [clientPort, this.serverPort];
    const gap = Buffer.alloc(64, padding);
    const payloadStart = 2 * source.length + gap.length;
    this.firstSender ??= side;
    this.sent[side] = Math.max(this.sent[side], offset + payload.length);
    this.inspected++;
    const packet = {
      data: bytes(source, destination, gap, payload.subarray(0, captured), gap),
      time,
      ipVersion: source.length === 4 ? 4 : 6,
      ipStart: 0,
      sourceAt: 0,
      destinationAt: source.length,
      proto: this.proto,
      sourcePort: ports[side],
      destinationPort: ports[1 - side],
      tcpFlags: flags,
      // The sequence numbers wrap within the first hundred bytes.
      tcpSequence: (offset - 100) >>> 0,
      payloadStart,
      payloadEnd: payloadStart + Math.min(captured, payload.length),
      payloadLength: payload.length,
    };
    this.result = this.classifier.inspect(slot, packet, side ^ this.firstSender);
    // The capture reuses its buffer.
    packet.data.fill(0xee);
    return this;
  }
}

export const tcp = (port: number, setup?: FlowSetup) => new Flow(6, port, setup);
export const udp = (port: number, setup?: FlowSetup) => new Flow(17, port, setup);
