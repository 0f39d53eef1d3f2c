import type { PacketFilter } from '../bpf/packet-filter.js';
import type { QueuedFrameSink } from '../decode/packet.js';
import type { CaptureSink } from './parser.js';

/** Gives a parser its sink. */
export type SinkWrapper = (target: QueuedFrameSink) => CaptureSink;

/** Applies `-B`, compiled for each link type as a capture declares it. A link that is not decoded matches nothing. */
export async function filterWrapper(expression: string | null): Promise<SinkWrapper> {
  if (!expression)
    return (target) => ({
      frame: target.frame,
      take: () => target.take(),
      drain: () => target.drain(),
      declareLink() {},
    });
  const { compileFilter } = await import('../bpf/compile.js');
  const compiled = new Map<string, PacketFilter>();
  return (target) => {
    const { frame } = target;
    const filters = new Map<number, PacketFilter>();
    return {
      frame,
      drain: () => target.drain(),
      declareLink(linkType, bigEndian) {
        const key = `${linkType} ${bigEndian}`;
        const filter = compiled.get(key) ?? compileFilter(expression, linkType, bigEndian);
        compiled.set(key, filter);
        filters.set(linkType, filter);
      },
      take() {
        const filter = filters.get(frame.linkType);
        if (filter?.matches(frame.data, frame.start, frame.capturedLength, frame.originalLength)) target.take();
      },
    };
  };
}
