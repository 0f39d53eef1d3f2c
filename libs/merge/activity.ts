import { unionOf } from '../activity/runs.js';
import {
  AGGREGATION_SORTS,
  PROCESS_SORTS,
  type ActivityQueries,
  type AggregationDetails,
  type AggregationSummary,
  type AggregationTotals,
  type AggregationView,
  type ProcessView,
  type TimelineData,
} from '../contracts/activity-queries.js';
import type { Page, PageQuery } from '../contracts/traffic-queries.js';
import type { Traffic } from '../flow/counters.js';
import type { QueryOf } from '../rpc/messages.js';
import { selectPage, type SortKeys, type SortValue } from '../traffic/select-page.js';
import { firstRows, MAX_MERGE_DEPTH, type Ask, type FanOut } from './fan-out.js';
import { GROUP_DEPTH } from './flows.js';
import { addUp, byBytes, joinBy, joinFields, spanOf } from './sums.js';

/** The seconds in which any interface saw traffic, on the latest day that one of them gives. */
export function joinTimelines<Data extends TimelineData>(answers: (Data | null)[]): Data | null {
  const found = answers.filter((answer) => answer !== null).sort((a, b) => b.day - a.day);
  const latest = found.filter(({ day }) => day === found[0].day);
  if (latest.length === 0) return null;
  const flags = found.flatMap((each) => Object.entries(each).filter(([, value]) => value === true));
  return { ...latest[0], ...Object.fromEntries(flags), runs: latest.map(({ runs }) => runs).reduce(unionOf) };
}

export function joinAggregationSummaries(all: AggregationSummary[]): AggregationSummary {
  return {
    ...joinFields(all, ['total', 'evicted']),
    enabled: all.some(({ enabled }) => enabled),
    kinds: joinBy(
      all.flatMap(({ kinds }) => kinds),
      ({ kind }) => kind,
      addUp,
    ),
    protocols: [...new Set(all.flatMap(({ protocols }) => protocols))].sort(),
  };
}

/** Sort keys that are the names of an item's fields. Traffic sorts by its bytes, and text in any case. */
function fieldKeys<Item>(names: readonly (keyof Item & string)[]): SortKeys<Item> {
  const valueOf = (field: unknown): SortValue =>
    typeof field === 'string' ? field.toLowerCase() : ((field as Traffic | null)?.bytes ?? (field as number | null));
  return Object.fromEntries(names.map((name) => [name, (item: Item) => valueOf(item[name])]));
}

function pagesOf<Item>(
  parts: FanOut,
  query: PageQuery,
  read: (ask: Ask, query: PageQuery) => Promise<Page<Item>>,
): Promise<Page<Item>[]> {
  const depth = Math.min(MAX_MERGE_DEPTH, Math.max(GROUP_DEPTH, (query.offset ?? 0) + (query.limit ?? 0)));
  return parts.each((ask) => firstRows(depth, (page) => read(ask, page)));
}

/** One page of the rows that the interfaces gave, after `join` has made one of those that mean the same. */
function joinedPage<Item>(
  pages: Page<Item>[],
  join: (rows: Item[]) => Item[],
  keys: SortKeys<Item>,
  query: PageQuery,
): Page<Item> {
  const given = pages.flatMap(({ items }) => items);
  const { total, items } = selectPage(join(given), () => true, keys, query);
  return { total: total + addUp(pages.map((page) => page.total)) - given.length, items };
}

function joinTotals<Totals extends AggregationTotals>(same: Totals[]): Totals {
  return { ...joinFields(same, ['queries', 'sent', 'received', 'bytes', 'rate']), ...spanOf(same) };
}

function joinAggregations<View extends AggregationView>(same: View[]): View {
  const protocols = same.flatMap((each) => each.protocols);
  return {
    ...joinTotals(same),
    tracked: same.some(({ tracked }) => tracked),
    hosts: addUp(same.map(({ hosts }) => hosts)),
    protocols: joinBy(protocols, ({ name }) => name, joinTotals).sort(byBytes),
  };
}

export async function mergedAggregations(
  parts: FanOut,
  query: QueryOf<ActivityQueries['aggregations']>,
): Promise<Page<AggregationView>> {
  const pages = await pagesOf(parts, query, (ask, page) => ask('aggregations', { ...query, ...page }));
  const join = (rows: AggregationView[]): AggregationView[] =>
    joinBy(rows, ({ kind, name }) => `${kind} ${name}`, joinAggregations);
  return joinedPage(pages, join, fieldKeys<AggregationView>(AGGREGATION_SORTS), query);
}

export function joinAggregationDetails(answers: (AggregationDetails | null)[]): AggregationDetails | null {
  const found = answers.filter((answer) => answer !== null);
  const same = found.filter(({ kind }) => kind === found[0].kind);
  if (same.length === 0) return null;
  const contacts = joinBy(
    same.flatMap((each) => each.contacts),
    ({ key }) => key,
    joinTotals,
  ).sort(byBytes);
  return { ...joinAggregations(same), contacts, hosts: contacts.filter(({ key }) => key !== null).length };
}

function joinProcesses(same: ProcessView[]): ProcessView {
  const joined = joinFields(same, ['processes', 'flows', 'sent', 'received', 'bytes', 'rate', 'memory', 'cpuLoad']);
  for (const fact of ['name', 'user', 'pid', 'parentName', 'parentPid', 'host'] as const) {
    if (same.some((each) => each[fact] !== same[0][fact])) joined[fact] = null;
  }
  return joined;
}

export async function mergedProcesses(
  parts: FanOut,
  query: QueryOf<ActivityQueries['processes']>,
): Promise<Page<ProcessView>> {
  const pages = await pagesOf(parts, query, (ask, page) => ask('processes', { ...query, ...page }));
  const keyOf = (row: ProcessView): unknown =>
    query.by === 'pid' ? `${row.host} ${row.pid} ${row.name}` : row[query.by];
  return joinedPage(pages, (rows) => joinBy(rows, keyOf, joinProcesses), fieldKeys<ProcessView>(PROCESS_SORTS), query);
}
