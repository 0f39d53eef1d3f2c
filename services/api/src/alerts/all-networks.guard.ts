import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { callers } from '../auth/caller.js';
import { HttpError } from '../http/http-error.js';

/** Alert settings hold for all hosts, and a webhook gets every alert, so they are not for one who may see only some. */
export const allNetworks: CanActivate = {
  canActivate(context: ExecutionContext): boolean {
    if (callers.get(context.switchToHttp().getRequest())?.scope === null) return true;
    throw new HttpError('forbidden', 'this needs an administrator who may see every network');
  },
};
