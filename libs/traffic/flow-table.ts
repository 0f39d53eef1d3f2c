import type { Flow } from './flow.js';
import type { Host } from './host.js';

const INITIAL_BUCKETS = 1024;

/** The flows of one interface, oldest first, with an index that finds one from either end. */
export class FlowTable {
  private flows: Flow[] = [];
  private buckets = new Array<Flow | null>(INITIAL_BUCKETS).fill(null);

  /** `seed` is random, so that traffic cannot be shaped to fill one bucket. */
  constructor(private readonly seed: number) {}

  get all(): readonly Flow[] {
    return this.flows;
  }

  /** The newest flow between two ends, whichever is its client. */
  find(proto: number, a: Host, aPort: number, b: Host, bPort: number): Flow | null {
    for (let flow = this.buckets[this.bucketOf(a, aPort, b, bPort)]; flow; flow = flow.nextInBucket) {
      if (flow.proto !== proto) continue;
      const { client, server } = flow;
      if (client.host === a && client.port === aPort && server.host === b && server.port === bPort) return flow;
      if (client.host === b && client.port === bPort && server.host === a && server.port === aPort) return flow;
    }
    return null;
  }

  byId(id: number): Flow | null {
    let low = 0;
    for (let high = this.flows.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.flows[middle].id < id) low = middle + 1;
      else high = middle;
    }
    return this.flows[low]?.id === id ? this.flows[low] : null;
  }

  add(flow: Flow): void {
    this.flows.push(flow);
    if (2 * this.flows.length > this.buckets.length) this.reindex(4 * this.buckets.length);
    else this.link(flow);
  }

  /** Removes in one pass, and returns what it removed. */
  remove(test: (flow: Flow) => boolean): Flow[] {
    const removed: Flow[] = [];
    let kept = 0;
    for (const flow of this.flows) {
      if (test(flow)) removed.push(flow);
      else this.flows[kept++] = flow;
    }
    this.flows.length = kept;
    for (const flow of removed) this.unlink(flow);
    return removed;
  }

  private endHash(host: Host, port: number): number {
    const mixed = Math.imul(Math.imul(host.id ^ this.seed, 0x9e3779b1) ^ port, 0x85ebca6b);
    return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
  }

  private bucketOf(a: Host, aPort: number, b: Host, bPort: number): number {
    const sum = (this.endHash(a, aPort) + this.endHash(b, bPort)) | 0;
    return (sum ^ (sum >>> 16)) & (this.buckets.length - 1);
  }

  private bucketOfFlow({ client, server }: Flow): number {
    return this.bucketOf(client.host, client.port, server.host, server.port);
  }

  private link(flow: Flow): void {
    const bucket = this.bucketOfFlow(flow);
    flow.nextInBucket = this.buckets[bucket];
    this.buckets[bucket] = flow;
  }

  /** Takes a flow out of the index only, so that a new flow with the same ends does not lengthen its bucket. */
  unlink(flow: Flow): void {
    const bucket = this.bucketOfFlow(flow);
    let before = this.buckets[bucket];
    if (before === flow) this.buckets[bucket] = flow.nextInBucket;
    else {
      while (before && before.nextInBucket !== flow) before = before.nextInBucket;
      if (before) before.nextInBucket = flow.nextInBucket;
    }
    flow.nextInBucket = null;
  }

  private reindex(size: number): void {
    this.buckets = new Array<Flow | null>(size).fill(null);
    for (const flow of this.flows) {
      if (flow.ended) flow.nextInBucket = null;
      else this.link(flow);
    }
  }
}
