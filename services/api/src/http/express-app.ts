import express, { type Express } from 'express';
import { networkMatcher } from '../../../../libs/net/cidr.js';
import { canonicalAddress } from '../../../../libs/net/ip.js';
import type { Options } from '../../../../libs/options/options.js';
import { plainAddress } from './client-address.js';
import { canonicalUrl } from './paths.js';
import { SECURITY_HEADERS } from './security-headers.js';

export const MAX_BODY_BYTES = 256 * 1024;

/** What happens to every request before it is routed. */
export function createExpressApp({ httpPrefix, trustedProxies }: Options): Express {
  const app = express();
  app.disable('x-powered-by').disable('etag').enable('case sensitive routing').enable('strict routing');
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
  const limits = { limit: MAX_BODY_BYTES, inflate: false };
  return app.use(express.json(limits), express.urlencoded({ ...limits, extended: false }));
}
