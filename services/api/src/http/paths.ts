import { HttpError } from './http-error.js';

export const MAX_URL_LENGTH = 8192;

/** Paths that answer a stranger with 401 and JSON, not with the login page. */
export const isForPrograms = (path: string): boolean => /^\/(api(\/|$)|metrics$)/.test(path) && path !== '/api/docs';

/** Null if the URL is outside the prefix. */
export function withoutPrefix(url: string, prefix: string): string | null {
  if (!url.startsWith(prefix) || !/^([/?#]|$)/.test(url.slice(prefix.length))) return null;
  return url.slice(prefix.length).replace(/^(?!\/)/, '/');
}

const badPath = (): HttpError => new HttpError('bad-request', 'the path is malformed');

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw badPath();
  }
}

/**
 * The one spelling of a request's URL, which is then both authorised and served. Anything doubtful is refused,
 * never mended. The prefix is optional, because some proxies remove it and others do not.
 */
export function canonicalUrl(url: string, prefix: string): string {
  if (url.length > MAX_URL_LENGTH) throw new HttpError('url-too-long', `the URL is over ${MAX_URL_LENGTH} characters`);
  const [, path, query] = /^(\/[^?#]*)(\?[^#]*)?$/.exec(withoutPrefix(url, prefix) ?? url) ?? [];
  if (!path || /\p{Cc}/u.test(decoded(path))) throw badPath();
  // A REST parameter may hold an encoded slash, as in the interface tcp://host:5556; it never names a file.
  const isRest = path.startsWith('/api/v1/');
  if (/\.\.|\/\/|\\|\/\.(\/|$)/.test(isRest ? path : decoded(path))) throw badPath();
  return (isRest ? path : decoded(path).split('/').map(encodeURIComponent).join('/')) + (query ?? '');
}
