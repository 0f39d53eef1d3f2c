import { discoveryNameOf } from '../../../../libs/options/discovery-name.js';
import type { Options } from '../../../../libs/options/options.js';
import { resolveSource, type Source } from '../../../../libs/options/sources.js';
import { UserError } from '../../../../libs/runtime/errors.js';

export type ZmqSource = Extract<Source, { type: 'zmq' }>;

/** Collectors that divide a name's probes have the same `-i`, and an interface can have only one owner. */
function withOwnName(source: ZmqSource, { collectorName }: Options): ZmqSource {
  const found = discoveryNameOf(source.endpoints);
  if (!found) return source;
  const name = source.labelled ? source.name : found.host;
  return { ...source, labelled: true, name: collectorName ? `${name}@${collectorName}` : name };
}

/** One for each interface. */
export function collectorSources(options: Options): ZmqSource[] {
  if (options.interface.length === 0) {
    throw new UserError("a collector needs a probe's endpoint. Add -i, such as -i tcp://192.0.2.1:5556.");
  }
  return [...new Set(options.interface)].map((text) => {
    const source = resolveSource(text);
    if (source.type === 'zmq') return withOwnName(source, options);
    throw new UserError(`a collector reads only ZMQ endpoints. Run a probe for ${text}, and give its endpoint to -i.`);
  });
}
