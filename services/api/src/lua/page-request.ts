// From an HTTP request to what a script is told of it.
import { parse as parseCookies } from 'cookie';
import type { Request } from 'express';
import type { Caller } from '../auth/caller.js';
import { hasCsrfToken, isMarkedForeign } from '../auth/csrf.js';
import type { PageRequest } from './protocol.js';

const SECRET_COOKIE = /^(session|password)$/i;

export function pageRequestOf(request: Request, caller: Caller | null, ifname: string | null): PageRequest {
  const query = request.url.includes('?') ? request.url.slice(request.url.indexOf('?')) : '';
  const cookies = Object.entries(parseCookies(request.get('cookie') ?? ''));
  return {
    path: decodeURIComponent(request.path),
    params: Object.fromEntries(new URLSearchParams(query)),
    cookies: Object.fromEntries(cookies.filter(([name]) => !SECRET_COOKIE.test(name))) as Record<string, string>,
    headers: { referer: request.get('referer'), userAgent: request.get('user-agent'), host: request.get('host') },
    user: caller ? { name: caller.name, role: caller.role, csrf: caller.csrfToken, ifname } : undefined,
  };
}

/**
 * Whether the user, and not another site, is known to have caused the request. Scripts for ntopng 1.2 make changes
 * on GET and know no token, so a link from one of our own pages counts too.
 */
export function isDeliberate(request: Request, caller: Caller): boolean {
  if (hasCsrfToken(request, caller)) return true;
  if (isMarkedForeign(request)) return false;
  const referer = request.get('referer');
  if (referer !== undefined) {
    // The login page forwards to whatever path a link asked for.
    const from = URL.canParse(referer) ? new URL(referer) : undefined;
    return from?.host === request.host && !from.pathname.endsWith('/login.lua');
  }
  return caller.via === 'password' || caller.via === 'token';
}
