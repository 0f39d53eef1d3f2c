// The REST API as bindings use it. Whatever they learn about traffic comes this way, and so with the caller's rights.
import type { Run } from '../run.js';

export interface RestError {
  status: number;
  code: string;
  message: string;
  column?: number;
}

export type Query = Record<string, unknown>;
export type RestResult<Body> = { body: Body; error?: undefined } | { body?: undefined; error: RestError };

const FIRST_SERVER_ERROR = 500;

function withQuery(path: string, query: Query): string {
  const pairs = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
  const text = new URLSearchParams(pairs.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}${path.includes('?') ? '&' : '?'}${text}` : path;
}

export function rest<Body>(run: Run, method: string, path: string, query: Query = {}, body?: object): RestResult<Body> {
  const reply = run.host<{ status: number; body: unknown }>('rest', method, withQuery(path, query), body);
  if (reply.status < 300) return { body: reply.body as Body };
  const { error } = (reply.body ?? {}) as { error?: Omit<RestError, 'status'> };
  return { error: { code: 'failed', message: `HTTP status ${reply.status}`, ...error, status: reply.status } };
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
