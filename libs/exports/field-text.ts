import { formatAddress } from '../net/ip.js';
import type { ExtraKind } from './elements.js';

const MAX_TEXT_BYTES = 128;
/** The longest number that a double holds exactly. */
const MAX_NUMBER_BYTES = 6;

/** Up to the first zero byte, with which exporters pad. */
export function textOf(bytes: Buffer): string {
  const zero = bytes.indexOf(0);
  return bytes.toString('utf8', 0, Math.min(zero < 0 ? bytes.length : zero, MAX_TEXT_BYTES));
}

/** A field whose type is not known is shown as a number if it is short, else as text if it looks so, else in hex. */
export function fieldText(bytes: Buffer, kind: ExtraKind): string {
  if (kind === 'text') return textOf(bytes);
  if (kind === 'address' && bytes.length === 4) return formatAddress(bytes, 0, 4);
  const isText = bytes.length > 4 && /^[ -~]{3,}\0*$/.test(bytes.toString('latin1', 0, MAX_TEXT_BYTES));
  if (isText) return textOf(bytes);
  if (bytes.length <= MAX_NUMBER_BYTES) return String(bytes.readUIntBE(0, bytes.length));
  return bytes.length === 8 ? String(bytes.readBigUInt64BE()) : `0x${bytes.toString('hex', 0, MAX_TEXT_BYTES / 2)}`;
}
