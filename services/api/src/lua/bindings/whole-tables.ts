// Reading all of a table from a service that answers in pages.
import { MAX_PAGE_ROWS, type Page } from '../../../../../libs/contracts/traffic-queries.js';
import type { FlowView, HostView } from '../../../../../libs/contracts/traffic-views.js';
import { TableWalk } from '../../traffic/table-walk.js';
import type { Run } from '../run.js';
import { lookUpSelected } from './selection.js';

export function* allRows<Row>(run: Run, path: string, query: object, keyOf: (row: Row) => unknown): Generator<Row> {
  const walk = new TableWalk(keyOf, MAX_PAGE_ROWS);
  while (walk.next) {
    const page = lookUpSelected<Page<Row>>(run, path, { ...query, ...walk.next });
    run.budget.checkMemory();
    if (!page) return;
    yield* walk.take(page);
  }
}

export const allFlows = (run: Run, filter?: string): Iterable<FlowView> =>
  allRows<FlowView>(run, '/flows', { filter, sort: 'id' }, (flow) => flow.id);

export const allHosts = (run: Run): Iterable<HostView> =>
  allRows<HostView>(run, '/hosts', { sort: 'ip' }, (host) => host.key);

/** A value for the filter language. */
export const quoted = (value: string): string => `"${value.replace(/["\\]/g, '\\$&')}"`;

/** A numeric `vlan` overrides the `@vlan` of the host. */
export function withVlan(host: string, vlan: number | undefined): string {
  return vlan ? `${host.replace(/@\d+$/, '')}@${vlan}` : host;
}
