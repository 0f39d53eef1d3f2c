// NetFlow v5: a fixed header, then fixed records.
import { uint16, uint32 } from '../net/integers.js';
import { MalformedExport } from './bytes.js';
import { timeOfUptime, type ExportHeader } from './header.js';
import type { Observation, ObservationHandler } from './observation.js';

const enum Header {
  COUNT = 2,
  UPTIME = 4,
  SECONDS = 8,
  NANOSECONDS = 12,
  SEQUENCE = 16,
  ENGINE = 20,
  SAMPLING = 22,
  SIZE = 24,
}

const enum At {
  SOURCE = 0,
  DESTINATION = 4,
  INPUT = 12,
  OUTPUT = 14,
  PACKETS = 16,
  BYTES = 20,
  FIRST = 24,
  LAST = 28,
  SOURCE_PORT = 32,
  DESTINATION_PORT = 34,
  TCP_FLAGS = 37,
  PROTO = 38,
  SIZE = 48,
}

/** The two bits above it give the sampling mode. */
const SAMPLING_RATE_MASK = 0x3fff;

export interface Netflow5Header extends ExportHeader {
  uptime: number;
  count: number;
  samplingRate: number;
}

/** Checks the whole datagram, so that `readNetflow5` cannot fail. */
export function netflow5Header(data: Buffer): Netflow5Header {
  const count = uint16(data, Header.COUNT);
  if (data.length < Header.SIZE + count * At.SIZE) {
    throw new MalformedExport(`NetFlow v5: ${count} records do not fit in ${data.length} bytes`);
  }
  return {
    format: 'NetFlow v5',
    domain: uint16(data, Header.ENGINE),
    sequence: uint32(data, Header.SEQUENCE),
    time: uint32(data, Header.SECONDS) + uint32(data, Header.NANOSECONDS) / 1e9,
    uptime: uint32(data, Header.UPTIME),
    count,
    samplingRate: uint16(data, Header.SAMPLING) & SAMPLING_RATE_MASK,
  };
}

export function readNetflow5(data: Buffer, header: Netflow5Header, seen: Observation, take: ObservationHandler): void {
  for (let index = 0, at = Header.SIZE; index < header.count; index++, at += At.SIZE) {
    seen.clear();
    seen.setAddresses(4, data, at + At.SOURCE, at + At.DESTINATION);
    seen.input = uint16(data, at + At.INPUT);
    seen.output = uint16(data, at + At.OUTPUT);
    seen.packets = uint32(data, at + At.PACKETS);
    seen.bytes = uint32(data, at + At.BYTES);
    seen.first = timeOfUptime(header.time, header.uptime, uint32(data, at + At.FIRST));
    seen.last = timeOfUptime(header.time, header.uptime, uint32(data, at + At.LAST));
    seen.sourcePort = uint16(data, at + At.SOURCE_PORT);
    seen.destinationPort = uint16(data, at + At.DESTINATION_PORT);
    seen.tcpFlags = data[at + At.TCP_FLAGS];
    seen.proto = data[at + At.PROTO];
    seen.samplingRate = header.samplingRate;
    take(seen);
  }
}
