import type { MergeQueries } from '../contracts/merged-view.js';
import { parseSort } from '../contracts/sort-order.js';
import { HOST_SORTS, MAX_PAGE_ROWS, type PerInterface, type Scope } from '../contracts/traffic-queries.js';
import { groupHosts } from '../traffic/grouping.js';
import type { Host } from '../traffic/host.js';
import type { TrafficModel } from '../traffic/model.js';
import { HOST_KEYS, hostTest } from '../traffic/queries.js';
import { hostView } from '../traffic/views.js';

function hostsWithKeys({ population }: TrafficModel, { keys, scope }: { keys: string[]; scope: Scope }): Host[] {
  const found = keys.flatMap((key) => {
    const [ip, vlan = 0] = key.split('@');
    return population.hosts.find(ip, Number(vlan)) ?? [];
  });
  return found.filter(hostTest({ scope }));
}

/** A collector's side of the merged view. */
export function partQueries(modelOf: (interfaceId: number) => TrafficModel): PerInterface<MergeQueries> {
  return {
    hostShares(query) {
      const hosts = modelOf(query.interface).population.hosts.all.filter(hostTest(query));
      return {
        keys: hosts.map(({ key }) => key),
        values: hosts.map(HOST_KEYS[parseSort(query.sortKey, HOST_SORTS).key]),
      };
    },
    hostsByKey(query) {
      const model = modelOf(query.interface);
      return hostsWithKeys(model, query).map((host) => hostView(host, model));
    },
    groupHostsByKey: (query) =>
      groupHosts(hostsWithKeys(modelOf(query.interface), query), query.by, { limit: MAX_PAGE_ROWS }).items,
  };
}
