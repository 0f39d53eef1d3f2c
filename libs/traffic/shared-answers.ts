import { LRUCache } from 'lru-cache';
import type { PerInterface, TrafficQueries } from '../contracts/traffic-queries.js';

type Queries = PerInterface<TrafficQueries>;

/** Below this many flows a query is too quick to be worth sharing. */
export const SHARED_FROM_FLOWS = 10_000;

const MAX_AGE_MS = 1000;
/** In all kept answers together. */
const MAX_ROWS = 50_000;

/**
 * Gives all who ask the same of a whole table within a second the same answer, so that twenty open dashboards cost
 * what one does. The scope is part of the question. `mayShare` should hold only for a large interface that is still
 * changing: its answers are a second old anyway, while those of a finished file must be final.
 */
export function shareAnswers(queries: Queries, mayShare: (interfaceId: number) => boolean): Queries {
  const answers = new LRUCache<string, { items: unknown[] }>({
    ttl: MAX_AGE_MS,
    maxSize: MAX_ROWS,
    sizeCalculation: ({ items }) => items.length + 1,
  });

  function shared<Query extends { interface: number }, Answer extends { items: unknown[] }>(
    name: string,
    answer: (query: Query) => Answer,
  ): (query: Query) => Answer {
    return (query) => {
      if (!mayShare(query.interface)) return answer(query);
      const question = name + JSON.stringify(query);
      const kept = answers.get(question) as Answer | undefined;
      if (kept) return kept;
      const fresh = answer(query);
      answers.set(question, fresh);
      return fresh;
    };
  }

  return {
    ...queries,
    flows: shared('flows', queries.flows),
    hosts: shared('hosts', queries.hosts),
    groupFlows: shared('groupFlows', queries.groupFlows),
    groupHosts: shared('groupHosts', queries.groupHosts),
  };
}
