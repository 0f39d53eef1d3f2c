import { parseSort } from '../contracts/sort-order.js';
import {
  DEFAULT_TOP,
  HOST_SORTS,
  type HostDimension,
  type Page,
  type PageQuery,
} from '../contracts/traffic-queries.js';
import type { HostDetails, HostGroup, HostView } from '../contracts/traffic-views.js';
import { HOST_GROUP_SORTS } from '../traffic/grouping.js';
import { selectPage, type SortValue } from '../traffic/select-page.js';
import { firstRows, MAX_MERGE_DEPTH, type FanOut } from './fan-out.js';
import { addUp, byBytes, joinBy, joinFields, spanOf } from './sums.js';

type JoinValues = (a: SortValue, b: SortValue) => SortValue;

const sum: JoinValues = (a, b) => Number(a) + Number(b);
const most: JoinValues = (a, b) => Math.max(Number(a), Number(b));
const known: JoinValues = (a, b) => a ?? b;

/** How two interfaces' values of a sort key give that of the joined host. Other keys take the first that is known. */
const JOIN_VALUES: Partial<Record<(typeof HOST_SORTS)[number], JoinValues>> = {
  ...{ bytes: sum, packets: sum, sent: sum, received: sum, rate: sum, flows: sum, last: most, local: most },
  first: (a, b) => Math.min(Number(a), Number(b)),
  // The value of a host without a name starts with U+FFFF.
  name: (a, b) => (String(a).startsWith('\uffff') ? b : a),
};

function joinHosts<View extends HostView>(same: View[]): View {
  return {
    ...joinFields(same, ['sent', 'received', 'packets', 'bytes', 'rate', 'activeFlows', 'totalFlows']),
    ...spanOf(same),
    local: same.some(({ local }) => local),
    system: same.some(({ system }) => system),
  };
}

/** In the order of `keys`, less those that have expired meanwhile. */
async function hostsWithKeys(parts: FanOut, keys: string[]): Promise<HostView[]> {
  if (keys.length === 0) return [];
  const views = (await parts.all('hostsByKey', { keys })).flat();
  const joined = new Map(joinBy(views, ({ key }) => key, joinHosts).map((host) => [host.key, host]));
  return keys.flatMap((key) => joined.get(key) ?? []);
}

/** Ranks on one value of every host, which makes the order and the total exact, and then fetches only the page. */
export async function mergedHosts(parts: FanOut, query: PageQuery): Promise<Page<HostView>> {
  const { key: sortKey } = parseSort(query.sort || '-bytes', HOST_SORTS);
  const join = JOIN_VALUES[sortKey] ?? known;
  const joined = new Map<string, SortValue>();
  for (const { keys, values } of await parts.all('hostShares', { filter: query.filter, sortKey })) {
    keys.forEach((key, at) => {
      const before = joined.get(key);
      joined.set(key, before === undefined ? values[at] : join(before, values[at]));
    });
  }
  const order = { [sortKey]: (key: string): SortValue => joined.get(key) ?? null };
  const { total, items } = selectPage([...joined.keys()], () => true, order, query);
  return { total, items: await hostsWithKeys(parts, items) };
}

export async function mergedSearch(parts: FanOut, query: { text: string; limit?: number }): Promise<HostView[]> {
  const keys = new Set((await parts.all('findHosts', query)).flat().map(({ key }) => key));
  return (await hostsWithKeys(parts, [...keys])).sort(byBytes).slice(0, query.limit ?? DEFAULT_TOP);
}

/** The interfaces do not say which seconds of a minute were active, so the most that one saw is a lower bound. */
function busiestMinutes(all: HostDetails['activity'][]): HostDetails['activity'] {
  const minutes: HostDetails['activity'] = {};
  for (const [minute, seconds] of all.flatMap((each) => Object.entries(each))) {
    minutes[minute] = Math.max(minutes[minute] ?? 0, seconds);
  }
  return minutes;
}

function joinDetails(same: HostDetails[]): HostDetails {
  const contacts = (role: keyof HostDetails['contacts']): HostDetails['contacts']['asClient'] =>
    joinBy(
      same.flatMap((each) => each.contacts[role]),
      ({ ip }) => ip,
      addUp,
    ).sort((a, b) => b.flows - a.flows);
  const { transports, sizes, tcp, dns } = joinFields(same, ['transports', 'sizes', 'tcp', 'dns']);
  return {
    ...joinHosts(same),
    ...{ transports, sizes, tcp, dns },
    activity: busiestMinutes(same.map(({ activity }) => activity)),
    applications: joinBy(
      same.flatMap((each) => each.applications),
      ({ name }) => name,
      addUp,
    ).sort((a, b) => b.sent.bytes + b.received.bytes - a.sent.bytes - a.received.bytes),
    contacts: { asClient: contacts('asClient'), asServer: contacts('asServer') },
  };
}

export async function mergedHost(parts: FanOut, query: { host: string }): Promise<HostDetails | null> {
  let answers = await parts.all('host', query);
  const first = answers.find((answer) => answer !== null);
  if (!first) return null;
  // A name may be unknown on another interface, or stand for another host there.
  if (answers.some((answer) => answer?.key !== first.key)) {
    answers = await parts.all('host', { host: `${first.ip}@${first.vlan}` });
  }
  const found = answers.filter((answer) => answer !== null);
  return found.length > 0 ? joinDetails(found) : null;
}

/** Per interface, the matching hosts that one with a lower id has too. */
async function repeatedHosts(parts: FanOut, filter: string | undefined): Promise<Map<number, string[]>> {
  const shares = await parts.each(async (ask, id) => ({
    id,
    ...(await ask('hostShares', { filter, sortKey: 'vlan' })),
  }));
  const seen = new Set<string>();
  return new Map(shares.map(({ id, keys }) => [id, keys.filter((key) => seen.has(key) || !seen.add(key))]));
}

export async function mergedHostGroups(
  parts: FanOut,
  query: PageQuery & { by: HostDimension },
): Promise<Page<HostGroup>> {
  const repeated = await repeatedHosts(parts, query.filter);
  const answers = await parts.each(async (ask, interfaceId) => {
    const keys = repeated.get(interfaceId) ?? [];
    const [{ items }, repeats] = await Promise.all([
      firstRows(MAX_MERGE_DEPTH, (page) => ask('groupHosts', { ...query, ...page })),
      keys.length > 0 ? ask('groupHostsByKey', { keys, by: query.by }) : [],
    ]);
    return { items, repeats };
  });
  const groups = joinBy(
    answers.flatMap(({ items }) => items),
    ({ key }) => key,
    (same) => joinFields(same, ['hosts', 'sent', 'received', 'bytes', 'rate']),
  );
  const repeats = joinBy(
    answers.flatMap((answer) => answer.repeats),
    ({ key }) => key,
    (same) => joinFields(same, ['hosts']),
  );
  const surplus = new Map(repeats.map(({ key, hosts }) => [key, hosts]));
  // Interfaces may disagree on a host's group, and a group that is listed has a host.
  const counted = groups.map((group) => ({
    ...group,
    hosts: Math.max(1, group.hosts - (surplus.get(group.key) ?? 0)),
  }));
  return selectPage(counted, () => true, HOST_GROUP_SORTS, query);
}
