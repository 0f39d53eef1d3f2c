import { int32, uint16, uint32 } from '../../../../libs/net/integers.js';
import type { Frame } from './packet.js';

const enum Trailer {
  LENGTH = 19,
  SECONDS_AT = 2,
  NANOSECONDS_AT = 6,
  SIGNATURE_AT = 11,
  SIGNATURE = 0xaf12,
}

/** Takes the time from an Ixia packet broker's trailer and removes it. A frame without one stays as it is. */
export function applyIxiaTrailer(frame: Frame): boolean {
  const { data, capturedLength } = frame;
  if (capturedLength !== frame.originalLength || capturedLength <= Trailer.LENGTH) return false;
  const at = frame.start + capturedLength - Trailer.LENGTH;
  if (uint16(data, at + Trailer.SIGNATURE_AT) !== Trailer.SIGNATURE) return false;
  const nanoseconds = int32(data, at + Trailer.NANOSECONDS_AT);
  if (nanoseconds < 0 || nanoseconds >= 1e9) return false;
  frame.time = uint32(data, at + Trailer.SECONDS_AT) + nanoseconds / 1e9;
  frame.capturedLength = frame.originalLength = capturedLength - Trailer.LENGTH;
  return true;
}
