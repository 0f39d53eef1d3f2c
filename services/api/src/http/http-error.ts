import { HttpException } from '@nestjs/common';
import { QueryError } from '../../../../libs/contracts/query-error.js';

export const STATUS_OF = {
  'bad-request': 400,
  unauthenticated: 401,
  forbidden: 403,
  csrf: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  'url-too-long': 414,
  throttled: 429,
  internal: 500,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof STATUS_OF;

/** A refusal with a message for the user. A `QueryError` does as well, where its codes suffice. */
export class HttpError extends Error {
  override name = 'HttpError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}

export function bodyTooLarge(maxBytes: number): HttpError {
  return new HttpError('too-large', `the request's body is larger than ${maxBytes / 1024} KiB`);
}

export interface Refusal {
  code: ErrorCode;
  message: string;
  column?: number;
}

/** Nest's and Express' errors carry a status. */
function statusOf(error: Error): number {
  if (error instanceof HttpException) return error.getStatus();
  return 'status' in error && typeof error.status === 'number' ? error.status : 500;
}

/** What the client may be told about an error; null for a fault of ours. */
export function refusalOf(error: unknown): Refusal | null {
  if (error instanceof QueryError) return { code: error.code, message: error.message, column: error.column };
  if (error instanceof HttpError) return { code: error.code, message: error.message };
  if (!(error instanceof Error) || statusOf(error) === 500) return null;
  // The body parser's own message leaves out the limit.
  if ('limit' in error && typeof error.limit === 'number') return refusalOf(bodyTooLarge(error.limit));
  const code = (Object.keys(STATUS_OF) as ErrorCode[]).find((known) => STATUS_OF[known] === statusOf(error));
  return { code: code ?? 'bad-request', message: error.message };
}
