// Groups have no series of their own. They are summed from their hosts', so a new group applies to the past as well.
import { QueryError } from '../../../../../libs/contracts/query-error.js';
import type { Scope } from '../../../../../libs/contracts/traffic-queries.js';
import { GroupIndex } from '../../../../../libs/groups/group-index.js';
import { addressOfKey } from '../../../../../libs/net/host-key.js';
import { KIND } from '../store/schema.js';
import { visibleSeries, type Reading } from './reading.js';
import type { SeriesRow } from './snapshot.js';

/** Of all groups, or only of the one called `only`, in any case. */
export function hostsByGroup(reading: Reading, scope: Scope, only?: string): Map<string, SeriesRow[]> {
  const groups = (reading.groups ?? []).filter(({ name }) => name.toLowerCase() === (only ?? name).toLowerCase());
  if (only !== undefined && groups.length === 0) throw new QueryError('not-found', `there is no group "${only}"`);
  const index = new GroupIndex(groups);
  const hosts = new Map(groups.map(({ name }): [string, SeriesRow[]] => [name, []]));
  for (const host of visibleSeries(reading, scope, KIND.host)) {
    for (const name of index.groupsOf(addressOfKey(host.key))) hosts.get(name)?.push(host);
  }
  return hosts;
}

export function hostsOfGroup(reading: Reading, scope: Scope, name: string): SeriesRow[] {
  return [...hostsByGroup(reading, scope, name).values()].flat();
}
