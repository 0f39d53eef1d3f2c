import type { Batch } from '../../../../libs/flow/batch.js';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import type { ProbeStream } from '../intake/probe-stream.js';
import type { LiveInterface } from '../interfaces/live-interface.js';
import { Deduplicator, SEEN_BY_FIELD, type Deduplicated, type Observer } from './deduplicator.js';
import { Removed } from './removed.js';

/** Deduplicates among the probes of one interface. */
export class InterfaceDedup {
  private readonly deduplicator: Deduplicator;
  private readonly observers = new WeakMap<ProbeStream, Observer>();
  private readonly owners = new Map<string, ProbeStream>();
  private newlyShared: [record: FlowRecord, seenBy: string][] = [];

  constructor(private readonly target: LiveInterface) {
    const { maxFlows } = target.model.population.limits;
    this.deduplicator = new Deduplicator(maxFlows, (record, seenBy) => this.newlyShared.push([record, seenBy]));
  }

  /** Call `markShared` once the batch is stored: by then, earlier batches have put their flows in the live table. */
  apply(batch: Batch, stream: ProbeStream): Deduplicated & { markShared(): void } {
    const observer = this.observers.get(stream) ?? {
      name: this.nameOf(batch, stream),
      skew: 0,
      removed: new Removed(),
    };
    this.observers.set(stream, observer);
    observer.skew = stream.skew;
    const shared: typeof this.newlyShared = (this.newlyShared = []);
    const markShared = (): void => shared.forEach(([record, seenBy]) => this.showObservers(record, seenBy));
    return { ...this.deduplicator.apply(batch, observer), markShared };
  }

  /** A restarted probe gets its old name back, unless that run is still heard: two probes can be called alike. */
  private nameOf({ source }: Batch, stream: ProbeStream): string {
    const plain = `${source.site ? `${source.site}:` : ''}${source.probe} (${source.name})`;
    for (const [name, owner] of this.owners) if (owner.isSilent) this.owners.delete(name);
    const name = this.owners.has(plain) ? `${plain} ${stream.id.slice(0, 4)}` : plain;
    this.owners.set(name, stream);
    return name;
  }

  private showObservers({ proto, vlan, client, server }: FlowRecord, seenBy: string): void {
    const { hosts, flows } = this.target.model.population;
    const [clientHost, serverHost] = [hosts.find(client.ip, vlan), hosts.find(server.ip, vlan)];
    const flow = clientHost && serverHost && flows.find(proto, clientHost, client.port, serverHost, server.port);
    if (flow) flow.details = { ...flow.details, extra: { ...flow.details?.extra, [SEEN_BY_FIELD]: seenBy } };
  }
}
