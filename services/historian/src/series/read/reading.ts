import { QueryError } from '../../../../../libs/contracts/query-error.js';
import type { Metrics, Subject } from '../../../../../libs/contracts/series-views.js';
import type { Scope } from '../../../../../libs/contracts/traffic-queries.js';
import type { Group } from '../../../../../libs/groups/group-index.js';
import { networkMatcher, parseNetwork } from '../../../../../libs/net/cidr.js';
import { addressOfKey, hostKey } from '../../../../../libs/net/host-key.js';
import { canonicalAddress, formatAddress } from '../../../../../libs/net/ip.js';
import { KIND, type Kind } from '../store/schema.js';
import { addTo } from '../store/tally.js';
import type { ByStep } from './measures.js';
import type { SeriesRow, SeriesView } from './snapshot.js';
import type { Range } from './steps.js';

/** What a query is answered from. */
export interface Reading {
  snapshot: SeriesView;
  /** The names that users gave to addresses. */
  labels: ReadonlyMap<string, string>;
  groups?: readonly Group[];
  /** The zone of a report that names none. */
  zone: string;
  /** Wall time. */
  now: number;
  /** Await it between parts of a long query: others get their turn, and a cancelled one throws. */
  pause(): Promise<void>;
}

/** A network is visible only if all of it is allowed. Applications have no address, and show as they do live. */
export function visibleTo(scope: Scope, kind: Kind): (key: string) => boolean {
  if (!scope || (kind !== KIND.host && kind !== KIND.network)) return () => true;
  if (kind === KIND.host) {
    const isAllowed = networkMatcher(scope);
    return (key) => isAllowed(addressOfKey(key));
  }
  return (key) => {
    const network = parseNetwork(key);
    if (!network) return false;
    const wider = scope.filter((cidr) => (parseNetwork(cidr)?.bits ?? Infinity) <= network.bits);
    return networkMatcher(wider)(formatAddress(network.bytes, 0, network.bytes.length));
  };
}

export function visibleSeries({ snapshot }: Reading, scope: Scope, kind: Kind, host = 0): SeriesRow[] {
  const isVisible = visibleTo(scope, kind);
  return snapshot.list(kind, host).filter(({ key }) => isVisible(key));
}

export function subjectOf({ labels }: Reading, kind: Kind, { key, name }: Subject): Subject {
  return { key, name: (kind === KIND.host ? labels.get(addressOfKey(key)) : undefined) ?? name };
}

/** By address, `address@vlan` or name. One outside the scope gets the same answer as one that does not exist. */
export function findHost(reading: Reading, scope: Scope, text: string): SeriesRow {
  const [address, vlan] = text.split('@');
  const ip = canonicalAddress(address);
  const hosts = visibleSeries(reading, scope, KIND.host);
  const found = ip
    ? (hosts.find(({ key }) => key === hostKey(ip, Number(vlan ?? 0))) ??
      hosts.find(({ key }) => vlan === undefined && addressOfKey(key) === ip))
    : hosts.find((host) => subjectOf(reading, KIND.host, host).name?.toLowerCase() === text.toLowerCase());
  if (found) return found;
  throw new QueryError('not-found', `there is no time series of "${text}"; only local hosts have one`);
}

export function findNetwork(reading: Reading, scope: Scope, text: string): SeriesRow {
  const cidr = parseNetwork(text)?.cidr;
  const found = visibleSeries(reading, scope, KIND.network).find(({ key, name }) => key === cidr || name === text);
  if (found) return found;
  throw new QueryError('not-found', `there is no time series of "${text}"; only the local networks (-m) have one`);
}

/** An application or a transport, in any case. */
export function findNamed({ snapshot }: Reading, kind: Kind, text: string, host = 0): SeriesRow {
  const all = snapshot.list(kind, host);
  const found = all.find(({ key }) => key === text) ?? all.find(({ key }) => key.toLowerCase() === text.toLowerCase());
  if (found) return found;
  throw new QueryError('not-found', `there is no time series of "${text}"; no such traffic was counted`);
}

/** The points of several series, added up. */
export async function sumOfSeries(
  reading: Reading,
  kind: Kind,
  ids: number[],
  range: Range,
  step: number,
): Promise<ByStep<Metrics>> {
  const all: ByStep<Metrics> = new Map();
  for (const id of ids) {
    for (const [time, sum] of reading.snapshot.sums(kind, id, range, step)) {
      addTo(all, time, sum.bytes, sum.packets, sum.sentBytes, sum.receivedBytes);
    }
    await reading.pause();
  }
  return all;
}
