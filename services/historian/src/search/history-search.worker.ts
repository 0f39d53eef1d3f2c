import { parentPort } from 'node:worker_threads';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import { PackagedGeo } from '../../../../libs/geo/geo.js';
import type { SearchReply, SearchRequest } from './search-messages.js';
import { searchesOf } from './searches.js';

const geo = new PackagedGeo();

function answer({ method, query, dataDir, labels, groups, cancelled }: SearchRequest): SearchReply {
  const searches = searchesOf({ dataDir, labels, groups, geo, isCancelled: () => Atomics.load(cancelled, 0) === 1 });
  try {
    return { result: searches[method](query as never) };
  } catch (error) {
    if (!(error instanceof QueryError)) return { fault: String(error instanceof Error ? error.stack : error) };
    return { refusal: { code: error.code, message: error.message, column: error.column } };
  }
}

parentPort?.on('message', (request: SearchRequest) => parentPort?.postMessage(answer(request)));
