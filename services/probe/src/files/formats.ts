import type { CaptureParser, CaptureSink } from './parser.js';
import { isPcap, PcapParser } from './pcap.js';
import { isPcapng, PcapngParser } from './pcapng.js';

/** Enough of a file's start to tell its format. */
export const SIGNATURE_BYTES = 4;

/** What people mistake for a readable capture, by its first bytes in hex, with the remedy. */
const FOREIGN_FORMATS: [signature: string, what: string, remedy: string][] = [
  ['28b52ffd', 'compressed with zstd', 'Pipe it through zstdcat, and give - as the file.'],
  ['fd377a58', 'compressed with xz', 'Pipe it through xzcat, and give - as the file.'],
  ['425a68', 'compressed with bzip2', 'Pipe it through bzcat, and give - as the file.'],
  ['04224d18', 'compressed with lz4', 'Pipe it through lz4cat, and give - as the file.'],
  ['504b0304', 'a zip archive', 'Unpack it first.'],
  ['736e6f6f', 'a snoop capture', 'Convert it with editcap.'],
  ['474d4255', 'a Network Monitor capture', 'Convert it with editcap.'],
];

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

export function isCapture(head: Buffer): boolean {
  return head.length >= SIGNATURE_BYTES && (isPcap(head) || isPcapng(head));
}

/** `head` is the start of a capture. */
export function parserFor(head: Buffer, sink: CaptureSink): CaptureParser {
  return isPcapng(head) ? new PcapngParser(sink) : new PcapParser(sink);
}

/** Why a file that starts like this is no capture, and what to do about it. */
export function notCaptureMessage(name: string, head: Buffer): string {
  if (head.length === 0) return `${name} is empty. Give a pcap or pcapng file.`;
  const start = head.toString('hex', 0, SIGNATURE_BYTES);
  const foreign = FOREIGN_FORMATS.find(([signature]) => start.startsWith(signature));
  if (foreign) return `${name} is ${foreign[1]}. ${foreign[2]}`;
  return `${name} is not a capture file. Give a pcap or pcapng file, plain or gzipped, or a list of such files.`;
}
