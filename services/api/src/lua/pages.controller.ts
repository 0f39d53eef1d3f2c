import { Controller, Get, Inject, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Accounts } from '../../../../libs/accounts/accounts.js';
import { Access, type AccessLevel } from '../auth/access.js';
import { CurrentCaller, type Caller } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';
import { restUrl } from '../http/internal-requests.js';
import { OVERLAY_POLICY } from '../http/security-headers.js';
import { Site } from '../http/site.js';
import { isDeliberate, pageRequestOf } from './page-request.js';
import { describeLimit, type Failure, type PageResponse } from './protocol.js';
import { Scripts } from './scripts.js';

/** Built-in files that are parts of pages, not pages. */
const FRAGMENT = /^\/lua\/(modules|inc)\//;
/** The server frames the response, and alone says who is logged in. */
const SERVERS_HEADER = /^(connection|content-length|keep-alive|te|trailer|transfer-encoding|upgrade)$/i;
const LOGIN_COOKIE = /^\s*(session|user|password)\s*=/i;

function accessTo(path: string): AccessLevel {
  if (path === '/lua/login.lua') return 'public';
  return /^\/lua\/admin\//i.test(path) ? 'admin' : 'user';
}

@Controller('lua')
export class PagesController {
  constructor(
    @Inject(Scripts) private readonly scripts: Scripts,
    @Inject(Accounts) private readonly accounts: Accounts,
    @Inject(Site) private readonly site: Site,
  ) {}

  @Get('*script')
  @Access(accessTo)
  async serve(
    @Req() request: Request,
    @Res() response: Response,
    @CurrentCaller() caller: Caller | null,
  ): Promise<void> {
    const path = decodeURIComponent(request.path);
    if (path.endsWith('.inc')) throw new HttpError('forbidden', 'that file is not served');
    const script = `scripts${path}`;
    const origin = path.endsWith('.lua') ? this.scripts.originOf(script) : null;
    if (!origin || (origin === 'built-in' && FRAGMENT.test(path))) {
      throw new HttpError('not-found', `there is no script ${path}`);
    }
    const ifname = caller && (await this.accounts.selectedInterface(caller.name));
    const outcome = await this.scripts.run({
      script,
      caller,
      deliberate: caller !== null && isDeliberate(request, caller),
      request: pageRequestOf(request, caller, ifname),
    });
    if (outcome.failure) throw this.refusal(outcome.failure, caller);
    if (outcome.response.forward) {
      // The request is routed anew, and passes the guard with the caller that it already has.
      request.url = this.site.url(restUrl(outcome.response.forward));
      return void request.app(request, response);
    }
    if (origin === 'overlay') response.set('Content-Security-Policy', OVERLAY_POLICY);
    this.send(response, outcome.response);
  }

  private send(response: Response, { status, headers, body }: PageResponse): void {
    response.status(status).type('html');
    for (const [name, value] of headers) {
      if (/^set-cookie$/i.test(name)) {
        if (!LOGIN_COOKIE.test(value)) response.append(name, value);
      } else if (/^location$/i.test(name)) response.set(name, this.redirectTarget(value, response.req));
      else if (/^content-type$/i.test(name)) response.set(name, value);
      else if (!SERVERS_HEADER.test(name)) response.setHeader(name, value);
    }
    response.end(body);
  }

  /** A script may pass on a parameter unchecked, so redirects go only to our own paths. */
  private redirectTarget(location: string, request: Request): string {
    const base = `${request.protocol}://${request.host}${this.site.url(request.path)}`;
    const target = URL.canParse(location, base) ? new URL(location, base) : undefined;
    if (!target || target.host !== new URL(base).host) return this.site.url('/');
    const wanted = target.pathname + target.search + target.hash;
    const page = /\/lua\/log(?:in|out)\.lua$/.exec(target.pathname)?.[0];
    return page ? this.site.url(page + target.search) : this.site.ownUrl(wanted);
  }

  private refusal({ kind, message }: Failure, caller: Caller | null): HttpError {
    if (kind === 'busy') return new HttpError('unavailable', message, 1);
    if (caller?.role === 'administrator') return new HttpError('internal', `Lua error: ${message}`);
    const cause = kind === 'error' ? 'the script failed' : describeLimit(kind, this.scripts.settings.limits);
    return new HttpError('internal', `Lua error: ${cause}; an administrator can see where`);
  }
}
