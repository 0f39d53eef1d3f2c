import { Catch, Inject, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Response } from 'express';
import { Redis, ReplyError } from 'ioredis';
import { redisTrouble } from '../../../../libs/redis/trouble.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { MutedLog } from '../../../../libs/runtime/muted-log.js';
import { LOG } from '../../../../libs/service/tokens.js';
import { HttpError, refusalOf, STATUS_OF, type Refusal } from './http-error.js';
import { isForPrograms } from './paths.js';
import { PAGE_POLICY } from './security-headers.js';
import { Site } from './site.js';

/** Answers every failure: as JSON under /api, as plain text or the login page elsewhere. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  private readonly muted: MutedLog;

  constructor(
    @Inject(Site) private readonly site: Site,
    @Inject(Redis) private readonly redis: Redis,
    @Inject(LOG) log: Logger,
  ) {
    this.muted = new MutedLog(log);
  }

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const { path, method, url } = response.req;
    if (response.destroyed) return;
    const refusal = refusalOf(error) ?? this.fault(error, path);
    // Breaking the connection is the only way left to say that the answer is incomplete.
    if (response.headersSent) return void response.destroy();
    if (refusal.code === 'unauthenticated' && !isForPrograms(path)) {
      return response.redirect(this.site.loginUrl(method === 'GET' ? { referer: this.site.url(url) } : {}));
    }
    response.status(STATUS_OF[refusal.code]).removeHeader('Content-Disposition');
    response.set({ 'Cache-Control': 'no-store', 'Content-Security-Policy': PAGE_POLICY });
    if (error instanceof HttpError && error.retryAfterSeconds)
      response.set('Retry-After', `${error.retryAfterSeconds}`);
    // Not Basic: a browser would open its own dialog, and then send that password with any site's requests.
    if (refusal.code === 'unauthenticated') response.set('WWW-Authenticate', 'Bearer realm="wiretop"');
    if (isForPrograms(path)) response.type('json').json({ error: refusal });
    else this.sendText(response, refusal);
  }

  private sendText(response: Response, { code, message }: Refusal): void {
    if (code === 'unavailable' && response.req.method === 'GET') response.set('Refresh', '2');
    response.type('text').send(`${message}\n`);
  }

  private fault(error: unknown, path: string): Refusal {
    const trouble = redisTrouble(this.redis, error);
    if (trouble) return { code: 'unavailable', message: trouble };
    this.muted.warn('fault', `cannot answer ${path}: ${error instanceof Error ? error.stack : error}`);
    return error instanceof ReplyError
      ? { code: 'unavailable', message: "Redis refused a command; the api's log has the cause" }
      : { code: 'internal', message: "something went wrong; the api's log has the cause" };
  }
}
