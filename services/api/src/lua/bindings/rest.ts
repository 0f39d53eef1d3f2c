// The REST API as bindings use it. Whatever they learn about traffic comes this way, and so with the caller's rights.
import type { Page } from '../../../../../libs/contracts/traffic-queries.js';
import type { InternalAnswer } from '../../http/internal-requests.js';
import type { Run } from '../run.js';
import { Results } from './binding.js';

export interface RestError {
  status: number;
  code: string;
  message: string;
  column?: number;
}

export type Query = Record<string, unknown>;
export type RestResult<Body> = { body: Body; error?: undefined } | { body?: undefined; error: RestError };

const FIRST_ERROR = 400;
const FIRST_SERVER_ERROR = 500;

export function rest<Body>(run: Run, method: string, path: string, query?: Query, body?: object): RestResult<Body> {
  const { status, contentType, text } = run.host<InternalAnswer>('rest', { method, path, query, body });
  const answer: unknown = contentType.startsWith('application/json') && text !== '' ? JSON.parse(text) : text;
  if (status < FIRST_ERROR) return { body: answer as Body };
  const { error } = answer as { error?: Omit<RestError, 'status'> };
  return { error: { code: 'failed', message: `HTTP status ${status}`, ...error, status } };
}

/** Undefined for what does not exist or may not be seen. A service that is down raises, rather than look empty. */
export function lookUp<Body>(run: Run, path: string, query?: Query): Body | undefined {
  const { body, error } = rest<Body>(run, 'GET', path, query);
  if (error && error.status >= FIRST_SERVER_ERROR) throw new Error(error.message);
  return body;
}

/** Whether the change was made. */
export function change(run: Run, method: string, path: string, body?: object): boolean {
  return !rest(run, method, path, {}, body).error;
}

/** The rows of a page and the number of matches, or nil and the message. */
export function pageResults<Item>(
  { body, error }: RestResult<Page<Item>>,
  convert: (items: Item[]) => unknown[] = (items) => items,
): Results {
  return error ? new Results(null, error.message) : new Results(convert(body.items), body.total);
}
