import { flowHash } from './address-hash.js';
import type { Flow } from './flow.js';
import type { Host } from './host.js';
import { IndexedTable } from './indexed-table.js';

/** The flows of one interface, oldest first. One that has ended is unlinked, so that its ends can start another. */
export class FlowTable extends IndexedTable<Flow> {
  /** The open flow between two ends, whichever is its client. */
  find(proto: number, a: Host, aPort: number, b: Host, bPort: number): Flow | null {
    const hash = flowHash(a.vlan, a.hash, aPort, b.hash, bPort);
    for (let flow = this.first(hash); flow; flow = flow.nextInBucket) {
      if (flow.hash !== hash || flow.proto !== proto) continue;
      const { client, server } = flow;
      if (client.host === a && client.port === aPort && server.host === b && server.port === bPort) return flow;
      if (client.host === b && client.port === bPort && server.host === a && server.port === aPort) return flow;
    }
    return null;
  }

  byId(id: number): Flow | null {
    const flow = this.all[this.indexFrom(id)];
    return flow?.id === id ? flow : null;
  }
}
