// The flows and hosts in memory, a page at a time. The next page is read only once this one is taken.
import type { Page, PageQuery, TrafficQueries } from '../../../../libs/contracts/traffic-queries.js';
import type { FlowView, HostDetails, HostView } from '../../../../libs/contracts/traffic-views.js';
import { FLOW_COLUMNS } from '../../../../libs/history/flow-export.js';
import type { Remote } from '../../../../libs/rpc/rpc-client.js';
import { fieldColumns, isoTime, type Column } from '../../../../libs/text/table-text.js';
import { TableWalk } from '../traffic/table-walk.js';

/** A larger page would hold up the collector's intake for longer. */
const PAGE_ROWS = 5000;
const DETAILS_AT_ONCE = 100;

export const LIVE_FLOW_COLUMNS: Column<FlowView>[] = [...FLOW_COLUMNS, ...fieldColumns('probe', 'site', 'exporter')];

export const HOST_COLUMNS: Column<HostView>[] = [
  ['first', (host) => isoTime(host.first)],
  ['last', (host) => isoTime(host.last)],
  ...fieldColumns('ip', 'vlan', 'name', 'local', 'mac', 'vendor', 'os', 'country', 'asn'),
  ['as_name', (host) => host.asName],
  ['network', (host) => host.network?.cidr],
  ['groups', (host) => host.groups.join(', ')],
  ...fieldColumns('listing', 'packets', 'bytes'),
  ...(['sent', 'received'] as const).flatMap((way): Column<HostView>[] => [
    [`${way}_packets`, (host) => host[way].packets],
    [`${way}_bytes`, (host) => host[way].bytes],
  ]),
  ['flows_as_client', (host) => host.totalFlows.asClient],
  ['flows_as_server', (host) => host.totalFlows.asServer],
];

async function* pagesOf<Row>(
  read: (page: PageQuery) => Promise<Page<Row>>,
  keyOf: (row: Row) => unknown,
): AsyncGenerator<Row[]> {
  const walk = new TableWalk(keyOf, PAGE_ROWS);
  for (let page; (page = walk.next);) yield walk.take(await read(page));
}

export function flowPages(ask: Remote<TrafficQueries>, filter?: string): AsyncGenerator<FlowView[]> {
  return pagesOf(
    (page) => ask('flows', { ...page, filter, sort: 'id' }),
    ({ id }) => id,
  );
}

export function hostPages(ask: Remote<TrafficQueries>, filter?: string): AsyncGenerator<HostView[]> {
  return pagesOf(
    (page) => ask('hosts', { ...page, filter, sort: 'ip' }),
    ({ key }) => key,
  );
}

/** Less the hosts that expire before their turn. */
export async function* hostDetailPages(ask: Remote<TrafficQueries>, filter?: string): AsyncGenerator<HostDetails[]> {
  for await (const hosts of hostPages(ask, filter)) {
    for (let start = 0; start < hosts.length; start += DETAILS_AT_ONCE) {
      const batch = hosts.slice(start, start + DETAILS_AT_ONCE);
      const details = await Promise.all(batch.map(({ ip, vlan }) => ask('host', { host: `${ip}@${vlan}` })));
      yield details.filter((host) => host !== null);
    }
  }
}
