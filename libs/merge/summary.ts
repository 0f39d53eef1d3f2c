import { MERGED_ID, MERGED_NAME, type Completeness } from '../contracts/merged-view.js';
import type { InterfaceDetails, InterfaceSummary } from '../contracts/traffic-views.js';
import { addUp, byBytes, joinBy, joinFields } from './sums.js';

/** An interface of a collector, as the registry lists it. */
export interface Part {
  summary: InterfaceSummary;
  owner: string;
  down: boolean;
}

const COUNTERS = [
  'packets',
  'bytes',
  'drops',
  'flows',
  'hosts',
  'localHosts',
  'maxFlows',
  'maxHosts',
  'rate',
  'directions',
  'aggregations',
] as const;

export function completeness(missingOwners: Iterable<string>): Completeness {
  const missing = [...new Set(missingOwners)].sort();
  return { partial: missing.length > 0, missing };
}

/** The sum of the parts whose collectors run; with none running, of what they last said. */
export function mergedSummary(parts: readonly Part[], label: string | null): InterfaceSummary & Completeness {
  const running = parts.filter(({ down }) => !down);
  const summaries = (running.length > 0 ? running : parts).map(({ summary }) => summary);
  const { partial, missing } = completeness(parts.filter(({ down }) => down).map(({ owner }) => owner));
  const starts = summaries.flatMap(({ first }) => first ?? []);
  return {
    ...joinFields(summaries, COUNTERS),
    ...{ id: MERGED_ID, name: MERGED_NAME, label, type: 'merged', paused: false, partial, missing },
    hasProcesses: summaries.some(({ hasProcesses }) => hasProcesses),
    done: !partial && summaries.every(({ done }) => done),
    time: Math.max(...summaries.map(({ time }) => time)),
    first: starts.length > 0 ? Math.min(...starts) : null,
    sources: summaries.flatMap(({ sources }) => sources),
    // Each part lists its own.
    problems: [],
  };
}

type Throughput = InterfaceDetails['throughput'];

const MAX_POINTS = 600;

/** Steps are powers of two, so each part's points fall whole into those of a longer step. */
function mergedThroughput(all: Throughput[]): Throughput {
  const points = all.flatMap((each) => each.points);
  let step = Math.max(...all.map((each) => each.step));
  if (points.length === 0) return { step, points };
  const from = points.reduce((least, [start]) => Math.min(least, start), Infinity);
  const to = points.reduce((most, [start]) => Math.max(most, start), 0);
  while (to - from >= MAX_POINTS * step) step *= 2;
  const indexOf = (time: number): number => Math.floor(time / step) - Math.floor(from / step);
  const sums = Array.from({ length: indexOf(to) + 1 }, (_, index): Throughput['points'][number] => [
    (Math.floor(from / step) + index) * step,
    0,
    0,
  ]);
  for (const [start, packets, bytes] of points) {
    sums[indexOf(start)][1] += packets;
    sums[indexOf(start)][2] += bytes;
  }
  return { step, points: sums };
}

export function mergedDetails(all: InterfaceDetails[]): InterfaceDetails {
  const applications = all.flatMap((each) => each.applications);
  const nonIp = all.flatMap((each) => each.nonIp);
  const localNetworks = all.flatMap((each) => each.localNetworks);
  return {
    ...joinFields(all, ['other', 'untracked', 'evicted', 'families', 'sizes']),
    applications: joinBy(applications, ({ name }) => name, addUp).sort(byBytes),
    nonIp: joinBy(
      nonIp,
      ({ mac, vlan, ethertype }) => `${mac} ${vlan} ${ethertype}`,
      (same) => ({ ...joinFields(same, ['packets', 'bytes']), last: Math.max(...same.map(({ last }) => last)) }),
    ).sort(byBytes),
    localNetworks: joinBy(localNetworks, ({ cidr }) => cidr, addUp),
    throughput: mergedThroughput(all.map(({ throughput }) => throughput)),
  };
}
