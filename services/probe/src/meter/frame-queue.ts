import { Packet, type Frame, type FrameSink, type QueuedFrameSink } from '../decode/packet.js';
import type { Prefetcher } from './prefetcher.js';

export const QUEUED_FRAMES = 64;

const enum Field {
  LINK_TYPE,
  START,
  CAPTURED_LENGTH,
  ORIGINAL_LENGTH,
  PER_FRAME,
}

/**
 * The fastest way in for frames that lie in one buffer. It passes them on in groups, in order, and has their flows
 * fetched ahead. They are not copied, so call `drain` before the buffer changes or `frame.data` is set to another.
 */
export class FrameQueue implements QueuedFrameSink {
  readonly frame: Frame = new Packet();
  private readonly fields = new Int32Array(QUEUED_FRAMES * Field.PER_FRAME);
  private readonly times = new Float64Array(QUEUED_FRAMES);
  private count = 0;

  constructor(
    private readonly target: FrameSink,
    private readonly prefetcher: Prefetcher,
  ) {}

  take(): void {
    const { frame, fields, prefetcher } = this;
    const at = this.count * Field.PER_FRAME;
    fields[at + Field.LINK_TYPE] = frame.linkType;
    fields[at + Field.START] = frame.start;
    fields[at + Field.CAPTURED_LENGTH] = frame.capturedLength;
    fields[at + Field.ORIGINAL_LENGTH] = frame.originalLength;
    this.times[this.count++] = frame.time;
    prefetcher.expect(frame);
    if (this.count === QUEUED_FRAMES) this.drain();
  }

  drain(): void {
    const { target, fields, times, count } = this;
    const { frame } = target;
    this.count = 0;
    this.prefetcher.fetch();
    frame.data = this.frame.data;
    for (let index = 0; index < count; index++) {
      const at = index * Field.PER_FRAME;
      frame.linkType = fields[at + Field.LINK_TYPE];
      frame.start = fields[at + Field.START];
      frame.capturedLength = fields[at + Field.CAPTURED_LENGTH];
      frame.originalLength = fields[at + Field.ORIGINAL_LENGTH];
      frame.time = times[index];
      target.take();
    }
  }
}
