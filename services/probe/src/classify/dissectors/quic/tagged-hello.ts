// The client hello of Google's QUIC ("QUIC Crypto"): a table of four-letter tags with the end of each value.
import type { Findings } from '../../findings.js';
import { startsWith, text } from '../bytes.js';

const TABLE_AT = 8;
const ENTRY_BYTES = 8;
/** The frame headers before the hello vary by version, and never take more than this. */
const MAX_LEAD_BYTES = 64;

/** Returns whether a hello starts near `start`. */
export function readTaggedHello(findings: Findings, data: Buffer, start: number, end: number): boolean {
  let hello = start;
  while (hello < start + MAX_LEAD_BYTES && !startsWith(data, hello, end, 'CHLO')) hello++;
  if (hello === start + MAX_LEAD_BYTES || hello + TABLE_AT > end) return false;
  const values = hello + TABLE_AT + ENTRY_BYTES * data.readUInt16LE(hello + 4);
  for (let entry = hello + TABLE_AT, from = values; entry < values && from <= end; entry += ENTRY_BYTES) {
    const to = values + data.readUInt32LE(entry + 4);
    if (to < from || to > end) break;
    if (startsWith(data, entry, end, 'SNI\0')) findings.setHost(text(data, from, to).toLowerCase());
    from = to;
  }
  return true;
}
