import { QueryError } from '../contracts/query-error.js';
import { addressSortKey } from '../net/ip.js';
import type { QueryOf, ResultOf } from '../rpc/messages.js';
import {
  joinAggregationDetails,
  joinAggregationSummaries,
  joinTimelines,
  mergedAggregations,
  mergedProcesses,
} from './activity.js';
import type { FanOut, PartQueries } from './fan-out.js';
import { mergedFlow, mergedFlowGroups, mergedFlows } from './flows.js';
import { joinPlaces, joinReputations, mergedDevices } from './host-facts.js';
import { mergedHost, mergedHostGroups, mergedHosts, mergedSearch } from './hosts.js';
import { addUp } from './sums.js';
import { mergedDetails } from './summary.js';

type Merge<Method> = (parts: FanOut, query: QueryOf<Method>) => Promise<ResultOf<Method>>;

/** The queries that the merged view answers. */
const MERGES: { [Name in keyof PartQueries]?: Merge<PartQueries[Name]> } = {
  details: async (parts, query) => mergedDetails(await parts.all('details', query)),
  flows: mergedFlows,
  flow: mergedFlow,
  groupFlows: mergedFlowGroups,
  hosts: mergedHosts,
  host: mergedHost,
  findHosts: mergedSearch,
  groupHosts: mergedHostGroups,
  devices: mergedDevices,
  places: async (parts, query) => joinPlaces(await parts.all('places', query)),
  reputation: async (parts, query) => joinReputations(await parts.all('reputation', query)),
  savedHost: async (parts, query) => addUp(await parts.all('savedHost', query)),
  restoreHost: async (parts, query) => (await parts.all('restoreHost', query)).includes(true),
  forgetDevice: async (parts, query) => (await parts.all('forgetDevice', query)).includes(true),
  aggregationSummary: async (parts, query) => joinAggregationSummaries(await parts.all('aggregationSummary', query)),
  aggregations: mergedAggregations,
  aggregation: async (parts, query) => joinAggregationDetails(await parts.all('aggregation', query)),
  processes: mergedProcesses,
  exporters: async (parts, query) => {
    const all = await parts.all('exporters', query);
    const [items, listeners] = [all.flatMap((each) => each.items), all.flatMap((each) => each.listeners)];
    items.sort((a, b) => (addressSortKey(a.address) < addressSortKey(b.address) ? -1 : 1));
    return { total: items.length, items, listeners };
  },
  exporter: async (parts, query) => (await parts.all('exporter', query)).find((found) => found !== null) ?? null,
  timeline: async (parts, query) => joinTimelines(await parts.all('timeline', query)),
  savedTimeline: async (parts, query) => joinTimelines(await parts.all('savedTimeline', query)),
};

/** An answer that is an object also says whether it is partial. A query without a merge is refused. */
export async function answerMerged(parts: FanOut, method: string, query: unknown): Promise<unknown> {
  const merge = MERGES[method as keyof PartQueries];
  if (!merge) throw new QueryError('conflict', 'this is kept apart for each interface; choose one interface');
  const answer = await merge(parts, query as never);
  return answer && typeof answer === 'object' && !Array.isArray(answer) ? { ...answer, ...parts.completeness } : answer;
}
