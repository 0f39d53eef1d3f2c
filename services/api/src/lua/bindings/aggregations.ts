import {
  AGGREGATION_KINDS,
  type AggregationDetails,
  type AggregationSummary,
  type AggregationView,
} from '../../../../../libs/contracts/activity-queries.js';
import type { Page } from '../../../../../libs/contracts/traffic-queries.js';
import { protocolIdOf } from '../../../../../libs/wire/ntopng/protocol-ids.js';
import type { Run } from '../run.js';
import { Row } from '../vm/values.js';
import { bind, number, optional, text, type Subject } from './binding.js';
import { activityKeys, protocolTable, twoWayKeys, type Flat } from './ntopng/counters.js';
import { lookUpSelected, selected } from './selection.js';
import { allRows } from './whole-tables.js';

const familyId = (l7: string): number => protocolIdOf({ l7, app: null });

function aggregationTable(view: AggregationView): Flat {
  return {
    name: view.name,
    family: familyId(view.protocols[0].name),
    aggregation: AGGREGATION_KINDS.indexOf(view.kind),
    tracked: view.tracked,
    'queries.rcvd': view.queries,
    ...twoWayKeys(view),
    ...activityKeys({ ...view, rate: { bytes: view.rate, packets: 0 } }),
    throughput_pps: undefined,
    ndpi: protocolTable(view.protocols),
  };
}

/** A domain hides the server of the same name, whose traffic it includes. */
function byName(run: Run, query: object): AggregationView[] {
  const keyOf = ({ kind, name }: AggregationView): string => `${kind} ${name}`;
  const views = new Map<string, AggregationView>();
  for (const view of allRows(run, '/aggregations', { ...query, sort: 'name' }, keyOf)) {
    if (!views.has(view.name) || view.kind === 'domain') views.set(view.name, view);
  }
  return [...views.values()];
}

/** The names that hold `text`, each as its own key. */
export function matchingAggregations(run: Run, text: string, limit: number): [string, string][] {
  if (!selected(run)?.aggregations || text.trim() === '') return [];
  const page = lookUpSelected<Page<AggregationView>>(run, '/aggregations', { filter: text, limit });
  return page?.items.map(({ name }) => [name, name]) ?? [];
}

const summaryOf = (run: Run): AggregationSummary | undefined => lookUpSelected(run, '/aggregation-summary');

export const aggregations: Subject = {
  title: 'Aggregations',
  bindings: [
    bind({
      name: 'interface.getAggregatedHostsInfo',
      params: { family: optional(number), client: optional(text) },
      doc:
        'Name to `name`, `family` (the id of its largest protocol), `aggregation` (0 client, 1 server, 2 domain, ' +
        '3 system, 4 registrar), `tracked`, `queries.rcvd`, `{bytes,pkts}.{sent,rcvd}`, `seen.{first,last}`, ' +
        '`duration`, `throughput_bps` and `ndpi`. The arguments narrow what is counted; family 0 is all.',
      call({ family, client }, run) {
        const views = byName(run, { protocol: family || undefined, client: client || undefined });
        return new Map(views.map((view) => [view.name, new Row(() => aggregationTable(view))]));
      },
    }),
    bind({
      name: 'interface.getAggregatedHostInfo',
      params: { name: text },
      doc: 'One of them, or nil. Adds `contacts.server`: contacting host to queries.',
      call({ name }, run) {
        const view = lookUpSelected<AggregationDetails>(run, `/aggregations/${encodeURIComponent(name)}`);
        if (!view?.contacts) return undefined;
        const server = new Map(view.contacts.flatMap(({ key, queries }) => (key ? [[key, queries]] : [])));
        return { ...aggregationTable(view), contacts: { client: {}, server } };
      },
    }),
    bind({
      name: 'interface.getAggregationsForHost',
      params: { host: text },
      doc: "Name to the number of that address' queries.",
      call: ({ host }, run) => new Map(byName(run, { client: host }).map(({ name, queries }) => [name, queries])),
    }),
    bind({
      name: 'interface.getAggregationFamilies',
      doc: '`families`, protocol to id, and `aggregations`, kind to number, for those that are present.',
      call(_, run) {
        const { protocols = [], kinds = [] } = summaryOf(run) ?? {};
        return {
          families: new Map(protocols.map((name) => [name, familyId(name)])),
          aggregations: new Map(kinds.map(({ kind }) => [kind, AGGREGATION_KINDS.indexOf(kind)])),
        };
      },
    }),
    bind({
      name: 'interface.getNumAggregatedHosts',
      doc: 'How many there are.',
      call: (_, run) => summaryOf(run)?.total ?? 0,
    }),
  ],
};
