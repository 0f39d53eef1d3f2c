import { AGGREGATION_KINDS, type AggregationKind, type TimelineData } from '../contracts/activity-queries.js';
import type { FlowDetails } from '../flow/details.js';
import { RecordKind, type FlowRecord } from '../flow/record.js';
import type { Flow } from '../traffic/flow.js';
import { Exchange } from '../traffic/host.js';
import type { IdleTimes } from '../traffic/population.js';
import { Aggregation, OTHER_HOSTS, type Share } from './aggregation.js';
import { aggregationNames, familyOf, isFailedLookUp } from './aggregation-names.js';
import { TimelineSet, type RecordSpan } from './timeline-set.js';

const BITMAPS = 512;
/** A full table sheds this share at once. */
const EVICTED_SHARE = 1 / 8;
export const MAX_LISTED_HOSTS = 1024;
/** When room for hosts runs short, one that has been silent this long is counted among the others. */
const STALE_CONTACT_SECONDS = 3600;

/** What a flow has added to its aggregations so far, and what it was known as when they were chosen. */
class Membership extends Exchange {
  queries = 0;
  l7 = '';
  host: string | null = null;
  details: FlowDetails | null = null;
  shares: Share[] = [];

  isStale(flow: Flow): boolean {
    if (flow.host !== this.host || flow.details !== this.details || flow.l7 !== this.l7) return true;
    return this.shares.some((share) => share.aggregation.isRemoved);
  }
}

function queriesOf({ details }: Flow): number {
  const questions = details?.dns?.queries;
  return questions ? Object.values(questions).reduce((sum, count) => sum + count, 0) || 1 : 1;
}

/** The aggregations of one interface. */
export class AggregationTable {
  /** Removed before their time, to stay within the limit. */
  evicted = 0;
  private aggregations: Aggregation[] = [];
  private readonly byName = new Map(AGGREGATION_KINDS.map((kind) => [kind, new Map<string, Aggregation>()]));
  private readonly memberships = new WeakMap<Flow, Membership>();
  private readonly timelines = new TimelineSet(BITMAPS);
  /** Hosts listed over all aggregations. */
  private listed = 0;
  private readonly maxListed: number;

  constructor(
    private readonly limit: number,
    private readonly savesTimelines: boolean,
  ) {
    this.maxListed = 2 * limit;
  }

  get all(): readonly Aggregation[] {
    return this.aggregations;
  }

  find(kind: AggregationKind, name: string): Aggregation | undefined {
    return this.byName.get(kind)?.get(name);
  }

  /** Adds what the flow has moved since it was last added, which includes what came before its name was known. */
  add(flow: Flow, record: FlowRecord, span: RecordSpan): void {
    if (flow.host === null && flow.details === null) return;
    let member = this.memberships.get(flow);
    if (!member) this.memberships.set(flow, (member = new Membership()));
    const before = member.shares;
    const queriesBefore = member.queries;
    if (member.isStale(flow)) this.enrol(member, flow);
    if (member.shares.length === 0) return;

    const { client, server, touched } = flow;
    const sentPackets = server.packets - member.sentPackets;
    const sentBytes = server.bytes - member.sentBytes;
    const receivedPackets = client.packets - member.receivedPackets;
    const receivedBytes = client.bytes - member.receivedBytes;
    member.add(sentPackets, sentBytes, receivedPackets, receivedBytes);
    const mayYetFail = flow.l7 === 'DNS' && server.packets === 0 && !(record.kind & RecordKind.SLICE);
    const isTracked = !mayYetFail && !isFailedLookUp(flow);
    for (const share of member.shares) {
      const { aggregation } = share;
      const isNew = member.shares !== before && !before.some((old) => old.aggregation === aggregation);
      share.add(sentPackets, sentBytes, receivedPackets, receivedBytes);
      share.meter(sentBytes + receivedBytes, touched);
      share.queries += Math.max(member.queries - queriesBefore, Number(isNew));
      if (isNew || share.first === Infinity) share.first = Math.min(share.first, record.first);
      share.last = Math.max(share.last, record.last);
      aggregation.tracked ||= isTracked;
      aggregation.touched = touched;
      this.timelines.mark(aggregation, span);
    }
  }

  /** Tracked ones go idle as local hosts do, and the others as remote hosts do. */
  expire(now: number, idle: IdleTimes): void {
    this.remove(({ touched, tracked }) => now - touched > (tracked ? idle.localHost : idle.remoteHost));
    if (this.listed > this.maxListed / 2) this.unlistSilent(now - Math.max(STALE_CONTACT_SECONDS, 2 * idle.flow));
  }

  takeUnsent(all: boolean): TimelineData[] {
    if (all && this.savesTimelines) for (const aggregation of this.aggregations) this.timelines.save(aggregation);
    return this.timelines.takeUnsent();
  }

  private enrol(member: Membership, flow: Flow): void {
    const names = aggregationNames(flow);
    const isFull = (): boolean =>
      this.aggregations.length + names.filter(([kind, name]) => !this.find(kind, name)).length > this.limit;
    if (this.aggregations.length + names.length > this.limit && isFull()) this.evict();
    const protocol = familyOf(flow);
    const { key } = flow.client.host;
    member.shares = names.map(([kind, name]) => this.shareIn(this.aggregationAt(kind, name), key, protocol));
    member.l7 = flow.l7;
    member.host = flow.host;
    member.details = flow.details;
    member.queries = Math.max(member.queries, queriesOf(flow));
  }

  private aggregationAt(kind: AggregationKind, name: string): Aggregation {
    let aggregation = this.find(kind, name);
    if (aggregation) return aggregation;
    aggregation = new Aggregation(kind, name, this.savesTimelines);
    this.byName.get(kind)?.set(name, aggregation);
    this.aggregations.push(aggregation);
    return aggregation;
  }

  private shareIn(aggregation: Aggregation, hostKey: string, protocol: string): Share {
    if (aggregation.shares.has(hostKey)) return aggregation.shareOf(hostKey, protocol);
    const hasRoom = aggregation.listedHosts < MAX_LISTED_HOSTS && this.listed < this.maxListed;
    if (hasRoom) this.listed++;
    return aggregation.shareOf(hasRoom ? hostKey : OTHER_HOSTS, protocol);
  }

  /** Names that were looked up in vain go first, so that a flood of them spares the others. */
  private evict(): void {
    const ranked = this.aggregations.toSorted((a, b) => Number(a.tracked) - Number(b.tracked) || a.touched - b.touched);
    const leaving = new Set(ranked.slice(0, Math.ceil(this.limit * EVICTED_SHARE)));
    this.evicted += leaving.size;
    this.remove((aggregation) => leaving.has(aggregation));
  }

  private remove(test: (aggregation: Aggregation) => boolean): void {
    for (const aggregation of this.aggregations.filter(test)) {
      aggregation.isRemoved = true;
      this.byName.get(aggregation.kind)?.delete(aggregation.name);
      this.listed -= aggregation.listedHosts;
      this.timelines.release(aggregation);
      // Flows that outlive it still point to it.
      aggregation.shares.clear();
    }
    this.aggregations = this.aggregations.filter(({ isRemoved }) => !isRemoved);
  }

  private unlistSilent(since: number): void {
    const isSilent = (share: Share | null): boolean => !share || (share.last < since && isSilent(share.next));
    for (const aggregation of this.aggregations) {
      for (const [key, share] of aggregation.shares) {
        if (key === OTHER_HOSTS || !isSilent(share)) continue;
        aggregation.unlist(key);
        this.listed--;
      }
    }
  }
}
