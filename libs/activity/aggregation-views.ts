import {
  AGGREGATION_KINDS,
  type AGGREGATION_SORTS,
  type ActivityQueries,
  type AggregationDetails,
  type AggregationKind,
  type AggregationSelection,
  type AggregationSummary,
  type AggregationTotals,
  type AggregationView,
} from '../contracts/activity-queries.js';
import { QueryError } from '../contracts/query-error.js';
import type { Page, Scope } from '../contracts/traffic-queries.js';
import { networkMatcher } from '../net/cidr.js';
import { addressOfKey, parseHostKey } from '../net/host-key.js';
import type { QueryOf } from '../rpc/messages.js';
import { selectPage, type SortKeys } from '../traffic/select-page.js';
import { protocolIdOf } from '../wire/ntopng/protocol-ids.js';
import type { Activity } from './activity.js';
import { OTHER_HOSTS, type Aggregation, type Share } from './aggregation.js';

type Selection = AggregationSelection & { scope: Scope };

/** Which of a name's kinds is meant when none is given. */
const LIKELIEST_KINDS: AggregationKind[] = ['domain', 'server', 'os', 'client', 'registrar'];

function totalsOf(shares: Share[], now: number | null): AggregationTotals {
  const sum = (read: (share: Share) => number): number => shares.reduce((total, share) => total + read(share), 0);
  const sent = { packets: sum((share) => share.sentPackets), bytes: sum((share) => share.sentBytes) };
  const received = { packets: sum((share) => share.receivedPackets), bytes: sum((share) => share.receivedBytes) };
  return {
    ...{ queries: sum((share) => share.queries), sent, received, bytes: sent.bytes + received.bytes },
    rate: now === null ? 0 : sum((share) => share.rateAt(now)),
    first: shares.reduce((first, share) => Math.min(first, share.first), Infinity),
    last: shares.reduce((last, share) => Math.max(last, share.last), -Infinity),
  };
}

/** The part of each aggregation that a query asks for and may see. */
class Lens {
  private readonly now: number | null;
  private readonly seesHost: (key: string) => boolean;
  private readonly seesProtocol: (name: string) => boolean;

  constructor(activity: Activity, { protocol, client, scope }: Selection) {
    this.now = activity.isLive ? activity.model.time : null;
    const allowed = scope && networkMatcher(scope);
    const wanted = client === undefined ? undefined : parseHostKey(client);
    if (wanted === null) throw new QueryError('bad-request', `the client "${client}" is not an address`);
    const isOnAnyVlan = wanted?.vlan === null;
    const isWanted = (key: string): boolean => !wanted || (isOnAnyVlan ? addressOfKey(key) : key) === wanted.key;
    this.seesHost = (key) => isWanted(key) && (!allowed || (key !== OTHER_HOSTS && allowed(addressOfKey(key))));
    const name = protocol?.toLowerCase();
    this.seesProtocol = (l7) =>
      !name || name === '0' || l7.toLowerCase() === name || String(protocolIdOf({ l7, app: null })) === name;
  }

  each({ shares }: Aggregation, visit: (share: Share, hostKey: string) => void): void {
    shares.forEach((head, key) => {
      if (!this.seesHost(key)) return;
      for (let share: Share | null = head; share; share = share.next) {
        if (this.seesProtocol(share.protocol)) visit(share, key);
      }
    });
  }

  sees(aggregation: Aggregation): boolean {
    return this.fold(aggregation, 0, (count) => count + 1) > 0;
  }

  view(aggregation: Aggregation): AggregationView {
    const { name, kind, tracked } = aggregation;
    const shares: Share[] = [];
    this.each(aggregation, (share) => shares.push(share));
    const protocols = this.groups(aggregation, (share) => share.protocol).map(([name, sum]) => ({ name, ...sum }));
    return { name, kind, tracked, hosts: this.hosts(aggregation), ...totalsOf(shares, this.now), protocols };
  }

  /** Largest first. */
  groups(aggregation: Aggregation, keyOf: (share: Share, hostKey: string) => string): [string, AggregationTotals][] {
    const groups = new Map<string, Share[]>();
    this.each(aggregation, (share, hostKey) => {
      const key = keyOf(share, hostKey);
      if (!groups.get(key)?.push(share)) groups.set(key, [share]);
    });
    return [...groups]
      .map(([key, shares]): [string, AggregationTotals] => [key, totalsOf(shares, this.now)])
      .sort(([, a], [, b]) => b.bytes - a.bytes);
  }

  sortKeys(): SortKeys<Aggregation, (typeof AGGREGATION_SORTS)[number]> {
    const { now } = this;
    return {
      bytes: (each) => this.fold(each, 0, (sum, share) => sum + share.sentBytes + share.receivedBytes),
      queries: (each) => this.fold(each, 0, (sum, share) => sum + share.queries),
      hosts: (each) => this.hosts(each),
      rate: (each) => (now === null ? 0 : this.fold(each, 0, (sum, share) => sum + share.rateAt(now))),
      first: (each) => this.fold(each, Infinity, (first, share) => Math.min(first, share.first)),
      last: (each) => this.fold(each, -Infinity, (last, share) => Math.max(last, share.last)),
      name: (each) => each.name.toLowerCase(),
      kind: (each) => each.kind,
    };
  }

  private hosts(aggregation: Aggregation): number {
    const keys = new Set<string>();
    this.each(aggregation, (_, key) => key !== OTHER_HOSTS && keys.add(key));
    return keys.size;
  }

  private fold(aggregation: Aggregation, start: number, step: (value: number, share: Share) => number): number {
    let value = start;
    this.each(aggregation, (share) => (value = step(value, share)));
    return value;
  }
}

export function aggregationSummary(activity: Activity, scope: Scope): AggregationSummary {
  const lens = new Lens(activity, { scope });
  const { aggregations } = activity;
  const visible = (aggregations?.all ?? []).filter((each) => !scope || lens.sees(each));
  const protocols = new Set<string>();
  for (const aggregation of visible) lens.each(aggregation, (share) => protocols.add(share.protocol));
  const kinds = AGGREGATION_KINDS.map((kind) => ({ kind, count: visible.filter((each) => each.kind === kind).length }));
  return {
    ...{ enabled: aggregations !== null, total: visible.length, evicted: aggregations?.evicted ?? 0 },
    kinds: kinds.filter(({ count }) => count > 0),
    protocols: [...protocols].sort(),
  };
}

export function aggregationPage(
  activity: Activity,
  query: QueryOf<ActivityQueries['aggregations']> & Selection,
): Page<AggregationView> {
  const lens = new Lens(activity, query);
  const text = query.filter?.trim().toLowerCase();
  const isPartial = Boolean(query.scope || query.client || query.protocol);
  const test = (each: Aggregation): boolean =>
    (query.kind ?? each.kind) === each.kind &&
    (query.tracked ?? each.tracked) === each.tracked &&
    (!text || each.name.toLowerCase().includes(text)) &&
    (!isPartial || lens.sees(each));
  const { total, items } = selectPage(activity.aggregations?.all ?? [], test, lens.sortKeys(), query);
  return { total, items: items.map((each) => lens.view(each)) };
}

export function aggregationDetails(activity: Activity, query: Selection & { name: string }): AggregationDetails | null {
  const lens = new Lens(activity, query);
  const aggregation = (query.kind ? [query.kind] : LIKELIEST_KINDS)
    .flatMap((kind) => [query.name, query.name.toLowerCase()].map((name) => activity.aggregations?.find(kind, name)))
    .find((each) => each && lens.sees(each));
  if (!aggregation) return null;
  const nameOf = (key: string): string | null => {
    const place = parseHostKey(key);
    return (place && activity.model.population.hosts.find(place.ip, place.vlan ?? 0)?.name) ?? null;
  };
  const contacts = lens
    .groups(aggregation, (_, key) => key)
    .map(([key, totals]) => ({ key: key === OTHER_HOSTS ? null : key, name: nameOf(key), ...totals }));
  return { ...lens.view(aggregation), contacts };
}
