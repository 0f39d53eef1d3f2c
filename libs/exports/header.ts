import { uint16, uint32 } from '../net/integers.js';
import { MalformedExport } from './bytes.js';

export const EXPORT_FORMATS = ['NetFlow v5', 'NetFlow v9', 'IPFIX', 'sFlow v5'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** What a datagram says of all its records. */
export interface ExportHeader {
  format: ExportFormat;
  /** The observation domain, source id, engine or sub-agent. */
  domain: number;
  sequence: number;
  /** Unix seconds by the exporter's clock. sFlow has no clock, and takes the time of arrival. */
  time: number;
  /** Milliseconds since the exporter started, modulo 2^32. IPFIX has none. */
  uptime: number | null;
}

const FORMAT_OF_VERSION = new Map<number, ExportFormat>([
  [5, 'NetFlow v5'],
  [9, 'NetFlow v9'],
  [10, 'IPFIX'],
]);

export function formatOf(data: Buffer): ExportFormat {
  if (data.length < 4) throw new MalformedExport('the datagram is shorter than any header');
  const version = uint16(data, 0);
  const format = FORMAT_OF_VERSION.get(version);
  if (format) return format;
  // sFlow's version is twice as wide as NetFlow's.
  if (uint32(data, 0) === 5) return 'sFlow v5';
  throw new MalformedExport(
    version === 0 ? `sFlow version ${uint32(data, 0)} is not known` : `NetFlow version ${version} is not known`,
  );
}

/** The Unix time at which the uptime read `then`. The difference is taken modulo 2^32, so a wrap does no harm. */
export function timeOfUptime(now: number, uptimeNow: number, then: number): number {
  return now - ((uptimeNow - then) | 0) / 1000;
}
