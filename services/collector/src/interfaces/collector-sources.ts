import type { Options } from '../../../../libs/options/options.js';
import { resolveSource, type Source } from '../../../../libs/options/sources.js';
import { UserError } from '../../../../libs/runtime/errors.js';

export type ZmqSource = Extract<Source, { type: 'zmq' }>;

/** One for each interface. */
export function collectorSources(options: Options): ZmqSource[] {
  if (options.interface.length === 0) {
    throw new UserError("a collector needs a probe's endpoint. Add -i, such as -i tcp://192.0.2.1:5556.");
  }
  return [...new Set(options.interface)].map((text) => {
    const source = resolveSource(text);
    if (source.type === 'zmq') return source;
    throw new UserError(`a collector reads only ZMQ endpoints. Run a probe for ${text}, and give its endpoint to -i.`);
  });
}
