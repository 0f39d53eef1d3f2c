// Reading all of a table from a service that answers in pages.
import { MAX_PAGE_ROWS, type Page } from '../../../../../libs/contracts/traffic-queries.js';
import type { FlowView, HostView } from '../../../../../libs/contracts/traffic-views.js';
import type { Run } from '../run.js';
import { lookUpSelected } from './selection.js';

/** Pages overlap by this much, so that rows that expire between two of them hide no others. */
const OVERLAP = MAX_PAGE_ROWS / 10;

export function* allRows<Row>(run: Run, path: string, query: object, keyOf: (row: Row) => unknown): Generator<Row> {
  const seen = new Set<unknown>();
  for (let offset = 0; ; offset += MAX_PAGE_ROWS - OVERLAP) {
    const page = lookUpSelected<Page<Row>>(run, path, { ...query, limit: MAX_PAGE_ROWS, offset });
    run.budget.checkMemory();
    for (const row of page?.items ?? []) {
      if (!seen.has(keyOf(row))) yield row;
      seen.add(keyOf(row));
    }
    if (!page || offset + MAX_PAGE_ROWS >= page.total) return;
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
