// The first frame of a message of nProbe or ntopng. Its length tells its layout; docs/formats.md has all three.
import { NtopngFormatError } from './field-reader.js';

export const TLV_VERSION = 3;
/** Message ids rise across all of these, so a subscriber that left one out would see gaps. */
export const TOPICS = [
  'flow',
  'event',
  'counter',
  'template',
  'option',
  'hello',
  'listening-ports',
  'snmp-ifaces',
  'message',
];

const Oldest = { LENGTH: 36, SIZE: 40 } as const;
const Later = {
  VERSION: 16,
  SHORT_SOURCE: 17,
  LENGTH: 18,
  MESSAGE_ID: 20,
  LONG_SOURCE: 24,
  SIZE: 24,
  LONG_SIZE: 28,
} as const;

export interface MessageHeader {
  topic: 'flow' | 'event' | 'other';
  version: number;
  sourceId: number;
  /** Null in version 0. */
  messageId: number | null;
}

function hasTopic(frame: Buffer, topic: string): boolean {
  for (let at = 0; at < topic.length; at++) if (frame[at] !== topic.charCodeAt(at)) return false;
  return frame[topic.length] === 0;
}

export function readHeader(frame: Buffer): MessageHeader {
  const topic = hasTopic(frame, 'flow') ? 'flow' : hasTopic(frame, 'event') ? 'event' : 'other';
  if (frame.length === Oldest.SIZE) return { topic, version: 0, sourceId: 0, messageId: null };
  if (frame.length !== Later.SIZE && frame.length !== Later.LONG_SIZE) {
    throw new NtopngFormatError(`its header has ${frame.length} bytes, and not 24, 28 or 40`);
  }
  const version = frame[Later.VERSION];
  if (version < 1 || version > TLV_VERSION)
    throw new NtopngFormatError(`its header has the unknown version ${version}`);
  if (version === 1) return { topic, version, sourceId: 0, messageId: frame.readUInt32LE(Later.MESSAGE_ID) };
  const sourceId = frame.length === Later.SIZE ? frame[Later.SHORT_SOURCE] : frame.readUInt32LE(Later.LONG_SOURCE);
  return { topic, version, sourceId, messageId: frame.readUInt32BE(Later.MESSAGE_ID) };
}

function flowHeader(size: number): Buffer {
  const frame = Buffer.allocUnsafe(size).fill(0);
  frame.write('flow');
  return frame;
}

/** Version 0, the only one that 1.2 takes. */
export function jsonHeader(bodyLength: number): Buffer {
  const frame = flowHeader(Oldest.SIZE);
  frame.writeUInt32LE(bodyLength, Oldest.LENGTH);
  return frame;
}

export function tlvHeader(bodyLength: number, messageId: number): Buffer {
  const frame = flowHeader(Later.SIZE);
  frame[Later.VERSION] = TLV_VERSION;
  frame.writeUInt16LE(Math.min(bodyLength, 0xffff), Later.LENGTH);
  frame.writeUInt32BE(messageId >>> 0, Later.MESSAGE_ID);
  return frame;
}
