import type { Completeness, MergeQueries } from '../contracts/merged-view.js';
import type { ActivityQueries, DailyQueries } from '../contracts/activity-queries.js';
import type { ExporterQueries } from '../contracts/exporter-queries.js';
import type { HostCommands } from '../contracts/host-queries.js';
import { QueryError } from '../contracts/query-error.js';
import { MAX_PAGE_ROWS, type Page, type TrafficQueries } from '../contracts/traffic-queries.js';
import type { QueryOf, ResultOf } from '../rpc/messages.js';
import { completeness, type Part } from './summary.js';

/** The most rows that a merge fetches from one interface, and so the most that `offset` and `limit` may add up to. */
export const MAX_MERGE_DEPTH = 100_000;

export type PartQueries = TrafficQueries &
  MergeQueries &
  ActivityQueries &
  DailyQueries &
  HostCommands &
  ExporterQueries;

export type Ask = <Name extends keyof PartQueries>(
  method: Name,
  query: QueryOf<PartQueries[Name]>,
) => Promise<ResultOf<PartQueries[Name]>>;

/** Puts the questions of one merged query to the parts, and keeps track of the collectors that fail to answer. */
export class FanOut {
  private readonly missing: Set<string>;

  constructor(
    private readonly parts: readonly Part[],
    private readonly askOf: (part: Part) => Ask,
  ) {
    this.missing = new Set(parts.filter(({ down }) => down).map(({ owner }) => owner));
  }

  get completeness(): Completeness {
    return completeness(this.missing);
  }

  /** The results of the parts that answer, in order of id: at least one. Any refusal but "unavailable" is passed on. */
  async each<Result>(work: (ask: Ask, interfaceId: number) => Promise<Result>): Promise<Result[]> {
    const attempt = async (part: Part): Promise<Result[]> => {
      if (this.missing.has(part.owner)) return [];
      try {
        return [await work(this.askOf(part), part.summary.id)];
      } catch (error) {
        if (!(error instanceof QueryError) || error.code !== 'unavailable') throw error;
        this.missing.add(part.owner);
        return [];
      }
    };
    const results = (await Promise.all(this.parts.map(attempt))).flat();
    if (results.length === 0) throw new QueryError('unavailable', 'no collector is answering');
    return results;
  }

  all<Name extends keyof PartQueries>(
    method: Name,
    query: QueryOf<PartQueries[Name]>,
  ): Promise<ResultOf<PartQueries[Name]>[]> {
    return this.each((ask) => ask(method, query));
  }
}

/** The first `depth` rows of a table, in as many pages as that takes. */
export async function firstRows<Item>(
  depth: number,
  readPage: (page: { offset: number; limit: number }) => Promise<Page<Item>>,
): Promise<Page<Item>> {
  let items: Item[] = [];
  for (let offset = 0; ; offset += MAX_PAGE_ROWS) {
    const page = await readPage({ offset, limit: Math.min(depth - offset, MAX_PAGE_ROWS) });
    items = items.concat(page.items);
    if (offset + MAX_PAGE_ROWS >= Math.min(depth, page.total)) return { total: page.total, items };
  }
}
