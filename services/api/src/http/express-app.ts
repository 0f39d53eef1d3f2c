import express, { type Express, type RequestHandler } from 'express';
import { networkMatcher } from '../../../../libs/net/cidr.js';
import { canonicalAddress } from '../../../../libs/net/ip.js';
import type { Options } from '../../../../libs/options/options.js';
import { plainAddress } from './client-address.js';
import { bodyTooLarge, HttpError } from './http-error.js';
import { canonicalUrl } from './paths.js';
import { SECURITY_HEADERS } from './security-headers.js';

export const MAX_BODY_BYTES = 256 * 1024;

/** The body parser would answer only after all of the body has come. */
const refuseLongBody: RequestHandler = (request, response, next) => {
  if (Number(request.headers['content-length'] ?? 0) <= MAX_BODY_BYTES) return next();
  // Closing while the client still sends would reset the connection, and lose the answer.
  response.set('Connection', 'keep-alive');
  throw bodyTooLarge(MAX_BODY_BYTES);
};

/** Health checks stay on HTTP, where an orchestrator asks. */
function redirectToHttps(port: number, prefix: string): RequestHandler {
  return (request, response, next) => {
    if (request.secure || request.path === '/healthz' || request.path === '/readyz') return next();
    if (!/^([\w.-]+|\[[\da-f:.]+\])$/i.test(request.hostname ?? '')) throw new HttpError('bad-request', 'use HTTPS');
    response.redirect(
      request.method === 'GET' ? 302 : 307,
      `https://${request.hostname}:${port}${prefix}${request.url}`,
    );
  };
}

/** What happens to every request before it is routed. */
export function createExpressApp({ httpPrefix, trustedProxies }: Options, httpsPort: number | null): Express {
  const app = express();
  app.disable('x-powered-by').enable('case sensitive routing').enable('strict routing');
  // Files keep their ETag; answers that are never cached are not hashed for one.
  app.set('etag', () => undefined);
  const isProxy = networkMatcher(trustedProxies);
  app.set('trust proxy', (address = '') => {
    const ip = canonicalAddress(plainAddress(address));
    return ip !== null && isProxy(ip);
  });
  app.use((request, response, next) => {
    response.set(SECURITY_HEADERS);
    request.url = canonicalUrl(request.url, httpPrefix);
    next();
  });
  if (httpsPort !== null) app.use(redirectToHttps(httpsPort, httpPrefix));
  const limits = { limit: MAX_BODY_BYTES, inflate: false };
  return app.use(refuseLongBody, express.json(limits), express.urlencoded({ ...limits, extended: false }));
}
