import { FrameWriter, MAX_FRAME_BYTES, socket, type Socket, type Station } from './packets/frames.js';
import { Random } from './random.js';
import { Timeline } from './timeline.js';

/** Takes an Ethernet frame of `length` bytes at the start of `bytes`, which is reused once it returns. */
export type FrameHandler = (bytes: Buffer, length: number, time: number) => void;

const FIRST_EPHEMERAL_PORT = 49_152;
const EPHEMERAL_PORTS = 16_384;
/** Shares no factor with the number of ports, so all are used before any comes again. */
const PORT_STEP = 7;

/** The monitored link, with the clock and the dice that all scripts share. */
export class Network {
  readonly random: Random;
  readonly timeline: Timeline;
  /** For packets whose every byte is given. */
  readonly exact = new FrameWriter();
  /** For bulk data. Its buffer holds noise, which passes for ciphertext and costs nothing to send. */
  readonly bulk = new FrameWriter();
  private portOffset: number;

  constructor(
    seed: number,
    start: number,
    private readonly onFrame: FrameHandler,
  ) {
    this.random = new Random(seed);
    this.timeline = new Timeline(start);
    this.bulk.bytes.set(this.random.bytes(MAX_FRAME_BYTES));
    this.portOffset = this.random.integer(0, EPHEMERAL_PORTS);
  }

  /** Sends the frame that `writer` wrote last. */
  send(writer: FrameWriter, length: number): void {
    this.onFrame(writer.bytes, length, this.timeline.now);
  }

  udp(from: Socket, to: Socket, payload: Uint8Array, size = payload.length): void {
    const writer = size === payload.length ? this.exact : this.bulk;
    this.send(writer, writer.udp(from, to, payload, size));
  }

  ephemeral(host: Station): Socket {
    this.portOffset = (this.portOffset + PORT_STEP) % EPHEMERAL_PORTS;
    return socket(host, FIRST_EPHEMERAL_PORT + this.portOffset);
  }
}
