// Builds the payloads of the signature tests, field by field from the specifications.
import type { PacketView } from '../../../services/probe/src/classify/classifier.js';

export interface Sample {
  /** `l7`, or `l7.app`. */
  name: string;
  proto: number;
  payload: Buffer;
  /** The server's port; without one the sample must be recognised on any. */
  port?: number;
}

type Part = Buffer | string;

export const UNREGISTERED_PORT = 41234;
const CLIENT_PORT = 52345;

const toBuffer = (part: Part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part);

/** Hex digits, with text or buffers spliced in: hex`00 04 ${'MQTT'}`. */
export function hex(digits: TemplateStringsArray, ...parts: Part[]): Buffer {
  return Buffer.concat(
    digits.flatMap((run, i) => [Buffer.from(run.replace(/\s/g, ''), 'hex'), toBuffer(parts[i] ?? '')]),
  );
}

export const zeros = (count: number) => Buffer.alloc(count);

/** Stands for keys, hashes and ciphertext. */
export const opaque = (count: number) => Buffer.from(Array.from({ length: count }, (_, i) => (i * 73 + 151) & 0xff));

/** The body behind a big-endian length, which counts `extra` more bytes than the body has. */
export function sized(width: number, body: Part, extra = 0): Buffer {
  const length = Buffer.alloc(width);
  length.writeUIntBE(body.length + extra, 0, width);
  return Buffer.concat([length, toBuffer(body)]);
}

/** Like {@link sized}, little-endian. */
export function sizedLe(width: number, body: Part, extra = 0): Buffer {
  const result = sized(width, body, extra);
  result.subarray(0, width).reverse();
  return result;
}

const over =
  (proto: number) =>
  (name: string, payload: Part, port?: number): Sample => ({ name, proto, payload: toBuffer(payload), port });
export const tcp = over(6);
export const udp = over(17);

/** A packet to the server, whose payload lies between bytes that are not its own. */
export function packetOf(
  { proto, payload, port }: Omit<Sample, 'name'>,
  captured = payload.length,
  around = 0,
): PacketView {
  const margin = Buffer.alloc(32, around);
  return {
    data: Buffer.concat([margin, payload.subarray(0, captured), margin]),
    time: 0,
    ipVersion: 4,
    ipStart: 0,
    sourceAt: 12,
    destinationAt: 16,
    proto,
    sourcePort: CLIENT_PORT,
    destinationPort: port ?? UNREGISTERED_PORT,
    tcpFlags: 0x18,
    tcpSequence: 1,
    payloadStart: margin.length,
    payloadEnd: margin.length + captured,
    payloadLength: payload.length,
  };
}
