import type { RedisOptions } from '@nestjs/microservices';
import type { QueryErrorCode } from '../contracts/query-error.js';
import type { RedisAddress } from '../redis/address.js';
import { KEY_PREFIX, RECONNECT_MS } from '../redis/connection.js';

/** A contract is an interface whose methods each take one JSON value and return another. */
export type QueryOf<Method> = Method extends (query: infer Query) => unknown ? Query : never;
export type ResultOf<Method> = Method extends (query: never) => infer Result ? Awaited<Result> : never;

/** The method that withdraws the request with the same id. */
export const CANCEL = '$cancel';
/** The method that gives a part of the JSON of a long answer to the request with the same id. Its query is the index. */
export const PART = '$part';

export interface RpcRequest {
  id: string;
  method: string;
  query: unknown;
}

export type RpcReply =
  { result: unknown } | { parts: number } | { error: { code: QueryErrorCode; message: string; column?: number } };

/** Channels are shared by all of a Redis' databases, so the name holds the database's number. */
export function channelOf(address: RedisAddress, owner: string): string {
  return `${KEY_PREFIX}query:${address.db}:${owner}`;
}

export function transportOptions(address: RedisAddress): NonNullable<RedisOptions['options']> {
  // Nest does not await its publishes, so one that gave up would be an unhandled rejection.
  return { ...address, retryAttempts: Infinity, retryDelay: RECONNECT_MS, maxRetriesPerRequest: null };
}
