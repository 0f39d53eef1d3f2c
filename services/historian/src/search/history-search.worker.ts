import { PackagedGeo } from '../../../../libs/geo/geo.js';
import { serveCalls } from '../threads/serve-calls.js';
import type { SearchWorker } from './search-pool.js';
import { searchesOf } from './searches.js';

const geo = new PackagedGeo();

serveCalls<SearchWorker>({
  search({ method, query, cancelled, ...context }) {
    return searchesOf({ ...context, geo, isCancelled: () => Atomics.load(cancelled, 0) === 1 })[method](query as never);
  },
});
