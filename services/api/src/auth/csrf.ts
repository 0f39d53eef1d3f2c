import type { Request } from 'express';
import { sameSecret } from '../../../../libs/accounts/digest.js';
import type { Caller } from './caller.js';

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];

/** Browsers say this to HTTPS servers and to localhost only. */
export function isMarkedForeign(request: Request): boolean {
  return ['cross-site', 'same-site'].includes(request.get('sec-fetch-site') ?? '');
}

function isCrossOrigin(request: Request): boolean {
  const origin = request.get('origin');
  return isMarkedForeign(request) || (origin !== undefined && origin.replace(/^https?:\/\//, '') !== request.host);
}

export function hasCsrfToken(request: Request, caller: Caller): boolean {
  const token: unknown = request.get('x-csrf-token') ?? request.body?.csrf ?? request.query.csrf;
  return typeof token === 'string' && sameSecret(token, caller.csrfToken);
}

/** A change needs the token if it rides on a session, or if a browser sent it from another site's page. */
export function mayBeForged(request: Request, caller: Caller): boolean {
  if (SAFE_METHODS.includes(request.method)) return false;
  return (caller.via === 'session' || isCrossOrigin(request)) && !hasCsrfToken(request, caller);
}
