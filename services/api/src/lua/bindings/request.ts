// What a page knows about its request. In a callback all of it is nil.
import type { Run } from '../run.js';
import { Deferred } from '../vm/values.js';
import { requestedInterface } from './selection.js';

export const REQUEST_REFERENCE: Record<string, string> = {
  'wiretop.request':
    '`path`; `params`, the query exactly as sent; `user` and `role`, nil on the login page; `csrf`; `prefix`; and ' +
    "`interface`, the summary of the one that `ifname` names, else the user's choice, else the first.",
  _GET: 'The query parameters, with `<` and `>` turned into `_`.',
  _SESSION: '`user`, `ifname`, and `session`, a stand-in: scripts never see the session id.',
  _COOKIE: 'Cookies by name, without `session` and `password`.',
  _SERVER: '`HTTP_REFERER`, `HTTP_USER_AGENT` and `SERVER_NAME`, the Host header.',
};

export function requestTable(run: Run): Deferred | undefined {
  const { request } = run.job;
  if (!request) return undefined;
  const { path, params, user } = request;
  return new Deferred(() => ({
    path,
    params,
    user: user?.name,
    role: user?.role,
    csrf: user?.csrf,
    prefix: run.settings.prefix,
    interface: run.once(requestedInterface),
  }));
}

export function requestGlobals(run: Run): Record<string, object> {
  const { request } = run.job;
  if (!request) return {};
  const { params, cookies, headers, user } = request;
  const withoutMarkup = ([name, value]: [string, string]): [string, string] => [name, value.replace(/[<>]/g, '_')];
  return {
    _GET: new Map(Object.entries(params).map(withoutMarkup)),
    _SESSION: new Deferred(() => ({ user: user?.name, session: 'hidden', ifname: run.once(requestedInterface)?.name })),
    _COOKIE: cookies,
    _SERVER: {
      HTTP_REFERER: headers.referer ?? '',
      HTTP_USER_AGENT: headers.userAgent ?? '',
      SERVER_NAME: headers.host ?? '',
    },
  };
}
