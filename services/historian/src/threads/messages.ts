import type { QueryErrorCode } from '../../../../libs/contracts/query-error.js';

export interface Call {
  id: number;
  method: string;
  query: unknown;
}

/** A QueryError crosses as a `refusal`, since cloning an error keeps only its message and stack. */
export type Outcome =
  { result: unknown } | { refusal: { code: QueryErrorCode; message: string; column?: number } } | { fault: Error };

export type Reply = { id: number } & Outcome;
