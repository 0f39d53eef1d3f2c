import { LRUCache } from 'lru-cache';
import type { PerInterface, TrafficQueries } from '../contracts/traffic-queries.js';

type Queries = PerInterface<TrafficQueries>;

/** Below this many flows a query is too quick to be worth sharing. */
export const SHARED_FROM_FLOWS = 10_000;

/** An answer is kept for this many times as long as it took, within the bounds, so a slow question is asked less. */
const REST_FACTOR = 10;
const [MIN_AGE_MS, MAX_AGE_MS] = [500, 2000];
/** In all kept answers together. */
const MAX_ROWS = 50_000;

/**
 * Gives all who ask the same of a whole table at about the same time one answer, so that each open dashboard does not
 * scan the table for itself. The scope is part of the question. `mayShare` should hold only for a large interface
 * that is still changing: its answers lag the wire anyway, while those of a finished file must be final.
 */
export function shareAnswers(queries: Queries, mayShare: (interfaceId: number) => boolean): Queries {
  const answers = new LRUCache<string, { items: unknown[] }>({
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
      const started = performance.now();
      const fresh = answer(query);
      const rest = Math.round((performance.now() - started) * REST_FACTOR);
      answers.set(question, fresh, { ttl: Math.min(Math.max(rest, MIN_AGE_MS), MAX_AGE_MS) });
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
