// The client hello of Google's QUIC ("QUIC Crypto"): a table of four-letter tags with the end of each value.
import type { Findings } from '../../findings.js';
import { startsWith, text } from '../bytes.js';

const TABLE_AT = 8;
const ENTRY_BYTES = 8;
/** The frame headers before a message vary by version, and never take more than this. */
const MAX_LEAD_BYTES = 64;

function findMessage(data: Buffer, start: number, end: number, tag: string): number {
  for (let at = start; at < start + MAX_LEAD_BYTES && at + TABLE_AT <= end; at++) {
    if (startsWith(data, at, end, tag)) return at;
  }
  return -1;
}

/** A server's first answer, which carries no version. */
export function hasRejection(data: Buffer, start: number, end: number): boolean {
  const message = findMessage(data, start, end, 'REJ\0');
  return message >= 0 && data[message + 4] > 0 && data[message + 5] === 0 && data[message + 6] === 0;
}

/** Returns whether a hello starts near `start`. */
export function readTaggedHello(findings: Findings, data: Buffer, start: number, end: number): boolean {
  const hello = findMessage(data, start, end, 'CHLO');
  if (hello < 0) return false;
  const values = hello + TABLE_AT + ENTRY_BYTES * data.readUInt16LE(hello + 4);
  for (let entry = hello + TABLE_AT, from = values; entry < values && from <= end; entry += ENTRY_BYTES) {
    const to = values + data.readUInt32LE(entry + 4);
    if (to < from || to > end) break;
    if (startsWith(data, entry, end, 'SNI\0')) findings.setHost(text(data, from, to).toLowerCase());
    from = to;
  }
  return true;
}
