export type QueryErrorCode = 'bad-request' | 'not-found' | 'conflict' | 'too-large' | 'unavailable' | 'internal';

/** A refusal that crosses from the service that holds the data to the one that asked. Its message is for users. */
export class QueryError extends Error {
  override name = 'QueryError';

  constructor(
    readonly code: QueryErrorCode,
    message: string,
    /** For an error in a filter: where it is, from 1. */
    readonly column?: number,
  ) {
    super(message);
  }
}
