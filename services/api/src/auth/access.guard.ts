import { Inject, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request, Response } from 'express';
import { HttpError } from '../http/http-error.js';
import { ACCESS, type AccessRule } from './access.js';
import { Authenticator } from './authenticator.js';
import { callers, type Caller } from './caller.js';
import { mayBeForged } from './csrf.js';

/** Stands before every route. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    @Inject(Reflector) private readonly reflector: Reflector,
    @Inject(Authenticator) private readonly authenticator: Authenticator,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<Request>();
    const response = context.switchToHttp().getResponse<Response>();
    const targets = [context.getHandler(), context.getClass()];
    const rule = this.reflector.getAllAndOverride<AccessRule | undefined>(ACCESS, targets);
    const level = typeof rule === 'function' ? rule(request.path) : rule;
    if (!level) throw new HttpError('forbidden', 'this route does not say who may use it');

    // A request from within the process comes with its caller.
    const caller = callers.get(request) ?? (await this.identify(request, response, level === 'public'));
    if (caller) callers.set(request, caller);
    if (level === 'public') return true;
    if (!caller) throw new HttpError('unauthenticated', 'log in, or send a password or a token');
    if (level === 'admin' && caller.role !== 'administrator') {
      throw new HttpError('forbidden', 'only an administrator may do this');
    }
    return true;
  }

  /** A public route looks at the session alone, so it costs no scrypt, and it still works while Redis is away. */
  private async identify(request: Request, response: Response, isPublic: boolean): Promise<Caller | null> {
    const caller = isPublic
      ? await this.authenticator.visitor(request, response).catch(() => null)
      : await this.authenticator.identify(request, response);
    if (!caller || !mayBeForged(request, caller)) return caller;
    if (isPublic) return null;
    throw new HttpError('csrf', 'the CSRF token is missing or wrong; load the page again');
  }
}
