import type { Frame } from '../decode/packet.js';

export const MAX_EARLY_FRAGMENTS = 64;
/** Enough for the headers of a fragment inside several tunnels. */
const KEPT_BYTES = 512;

/** Copies of fragments that came before their datagram's first one. They are not counted until they leave. */
export class EarlyFragments {
  private readonly data = Buffer.allocUnsafeSlow(MAX_EARLY_FRAGMENTS * KEPT_BYTES);
  /** Those in use come first, oldest first. */
  private readonly places = Array.from({ length: MAX_EARLY_FRAGMENTS }, (_, index) => ({
    datagram: 0,
    linkType: 0,
    data: this.data as Buffer,
    start: index * KEPT_BYTES,
    capturedLength: 0,
    originalLength: 0,
    time: 0,
  }));
  size = 0;

  /** `headerEnd` is where the fragment's payload starts. */
  canHold(frame: Frame, headerEnd: number): boolean {
    return headerEnd - frame.start <= KEPT_BYTES;
  }

  /** There must be room. `datagram` is the hash of the fragment's key. */
  hold(frame: Frame, datagram: number): void {
    const place = this.places[this.size++];
    place.datagram = datagram;
    place.linkType = frame.linkType;
    place.capturedLength = Math.min(frame.capturedLength, KEPT_BYTES);
    place.originalLength = frame.originalLength;
    place.time = frame.time;
    for (let at = 0; at < place.capturedLength; at++) this.data[place.start + at] = frame.data[frame.start + at];
  }

  /** The position of a waiting fragment of this datagram, or -1. */
  indexOf(datagram: number): number {
    for (let index = 0; index < this.size; index++) if (this.places[index].datagram === datagram) return index;
    return -1;
  }

  /** The position of a fragment that has waited for `seconds` or more, or -1. */
  indexOfStale(now: number, seconds: number): number {
    for (let index = 0; index < this.size; index++)
      if (Math.abs(now - this.places[index].time) >= seconds) return index;
    return -1;
  }

  /** Moves a fragment into `frame`. Its bytes are valid until the next `hold`. */
  release(index: number, frame: Frame): void {
    const place = this.places[index];
    this.places.copyWithin(index, index + 1, this.size);
    this.places[--this.size] = place;
    frame.linkType = place.linkType;
    frame.data = place.data;
    frame.start = place.start;
    frame.capturedLength = place.capturedLength;
    frame.originalLength = place.originalLength;
    frame.time = place.time;
  }
}
