import { QueryError } from '../contracts/query-error.js';
import {
  DEFAULT_PAGE_ROWS,
  DEFAULT_TOP,
  type FLOW_SORTS,
  type Page,
  type PageQuery,
  type TrafficQueries,
} from '../contracts/traffic-queries.js';
import type { FlowGroups, FlowTotals, FlowView } from '../contracts/traffic-views.js';
import type { QueryOf } from '../rpc/messages.js';
import { displayOrder } from '../traffic/queries.js';
import { selectPage, type SortKeys } from '../traffic/select-page.js';
import { firstRows, MAX_MERGE_DEPTH, type FanOut } from './fan-out.js';
import { addUp, joinBy, joinFields } from './sums.js';

/** How many of its largest groups each interface gives, at least. */
export const GROUP_DEPTH = 2000;

/**
 * A merged id holds the flow's own id and that of its interface, so it lasts when collectors come and go.
 * The span is small because Lua prints only 14 digits.
 */
const ID_SPAN = 1000;

export const withMergedId = (flow: FlowView, interfaceId: number): FlowView => ({
  ...flow,
  id: flow.id * ID_SPAN + (interfaceId % ID_SPAN),
});

/** The same order as the collectors give. */
const FLOW_KEYS: SortKeys<FlowView, (typeof FLOW_SORTS)[number]> = {
  bytes: (flow) => flow.bytes,
  packets: (flow) => flow.packets,
  rate: (flow) => flow.rate.bytes,
  first: (flow) => flow.first,
  last: (flow) => flow.last,
  duration: (flow) => flow.last - flow.first,
  client: (flow) => displayOrder(flow.client),
  server: (flow) => displayOrder(flow.server),
  port: (flow) => flow.server.port,
  proto: (flow) => flow.proto,
  app: (flow) => (flow.app ?? flow.l7).toLowerCase(),
  host: (flow) => flow.host,
  vlan: (flow) => flow.vlan,
  id: (flow) => flow.id,
};

export async function mergedFlows(parts: FanOut, query: PageQuery): Promise<Page<FlowView>> {
  const { offset = 0, limit = DEFAULT_PAGE_ROWS } = query;
  const depth = limit === 0 ? 0 : offset + limit;
  if (depth > MAX_MERGE_DEPTH) {
    throw new QueryError(
      'too-large',
      `merged pages reach ${MAX_MERGE_DEPTH} rows deep; filter, or choose one interface`,
    );
  }
  const pages = await parts.each(async (ask, interfaceId) => {
    const { total, items } = await firstRows(depth, (page) => ask('flows', { ...query, ...page }));
    return { total, items: items.map((flow) => withMergedId(flow, interfaceId)) };
  });
  const candidates = pages.flatMap(({ items }) => items);
  const { items } = selectPage(candidates, () => true, FLOW_KEYS, query);
  return { total: addUp(pages.map(({ total }) => total)), items };
}

export async function mergedFlow(parts: FanOut, { id }: { id: number }): Promise<FlowView | null> {
  const found = await parts.each(async (ask, interfaceId) => {
    const flow = interfaceId % ID_SPAN === id % ID_SPAN ? await ask('flow', { id: Math.floor(id / ID_SPAN) }) : null;
    return flow && withMergedId(flow, interfaceId);
  });
  return found.find((flow) => flow !== null) ?? null;
}

const TOTALS = ['packets', 'bytes', 'clientBytes', 'serverBytes', 'flows', 'rate'] as const;

type FlowGroup = FlowGroups['items'][number];

/** An interface that knows no name for a host labels it with its key. */
function joinGroups(same: FlowGroup[]): FlowGroup {
  const labels = same[0].keys.map((key, at) => (same.find((group) => group.labels[at] !== key) ?? same[0]).labels[at]);
  return { ...joinFields(same, TOTALS), labels };
}

export async function mergedFlowGroups(
  parts: FanOut,
  query: QueryOf<TrafficQueries['groupFlows']>,
): Promise<FlowGroups> {
  const { limit = DEFAULT_TOP, metric = 'bytes' } = query;
  const answers = await parts.all('groupFlows', { ...query, limit: Math.max(limit, GROUP_DEPTH) });
  const given = answers.flatMap(({ items }) => items);
  const groups = joinBy(given, ({ keys }) => JSON.stringify(keys), joinGroups).sort((a, b) => b[metric] - a[metric]);
  const other: FlowTotals = { ...addUp(answers.map((answer) => answer.other)) };
  for (const group of groups.slice(limit)) for (const name of TOTALS) other[name] += group[name];
  const repeats = given.length - groups.length;
  return { total: addUp(answers.map(({ total }) => total)) - repeats, items: groups.slice(0, limit), other };
}
