import type { QueryErrorCode } from '../../../../libs/contracts/query-error.js';
import type { Group } from '../../../../libs/groups/group-index.js';
import type { Labels } from './filter-sql.js';
import type { Searches } from './searches.js';

export interface SearchRequest {
  method: keyof Searches;
  query: unknown;
  dataDir: string;
  labels: Labels;
  groups?: readonly Group[];
  /** Shared memory: its one element becomes 1 to cancel. A worker that is searching reads no messages. */
  cancelled: Int32Array;
}

export type SearchReply =
  { result: unknown } | { refusal: { code: QueryErrorCode; message: string; column?: number } } | { fault: string };
