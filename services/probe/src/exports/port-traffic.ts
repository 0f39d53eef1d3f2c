import { MAX_EXPORTER_PORTS } from '../../../../libs/exports/limits.js';
import type { Observation } from '../../../../libs/exports/observation.js';
import type { ExporterStatus } from '../../../../libs/exports/status.js';

export const UNKNOWN_PORT = 0;
/** Most routers number their ports below this. Such a port is found without hashing. */
const LOW_INDEXES = 1024;

class Port {
  packetsIn = 0;
  bytesIn = 0;
  packetsOut = 0;
  bytesOut = 0;
}

/** What has entered and left a router on each of its ports. */
export class PortTraffic {
  private readonly all = new Map<number, Port>();
  private readonly low = new Array<Port | null>(LOW_INDEXES).fill(null);

  count(seen: Observation): void {
    const input = this.port(seen.input);
    const output = this.port(seen.output);
    input.packetsIn += seen.packets;
    input.bytesIn += seen.bytes;
    output.packetsOut += seen.packets;
    output.bytesOut += seen.bytes;
    output.packetsIn += seen.reversePackets;
    output.bytesIn += seen.reverseBytes;
    input.packetsOut += seen.reversePackets;
    input.bytesOut += seen.reverseBytes;
  }

  list(names: ReadonlyMap<number, string>): ExporterStatus['ports'] {
    return [...this.all].map(([index, port]) => ({
      index,
      name: names.get(index) ?? null,
      in: { packets: port.packetsIn, bytes: port.bytesIn },
      out: { packets: port.packetsOut, bytes: port.bytesOut },
    }));
  }

  private port(index: number): Port {
    return (index < LOW_INDEXES ? this.low[index] : this.all.get(index)) ?? this.add(index);
  }

  private add(index: number): Port {
    if (this.all.size >= MAX_EXPORTER_PORTS && index !== UNKNOWN_PORT) return this.port(UNKNOWN_PORT);
    const port = new Port();
    this.all.set(index, port);
    if (index < LOW_INDEXES) this.low[index] = port;
    return port;
  }
}
