import type { IncomingMessage } from 'node:http';
import { createParamDecorator } from '@nestjs/common';
import type { Role } from '../../../../libs/accounts/user.js';
import type { Scope } from '../../../../libs/contracts/traffic-queries.js';

/** Who is asking. Plain JSON, so it can go to a worker thread. */
export interface Caller {
  name: string;
  role: Role;
  /** Pass it with every query about traffic. */
  scope: Scope;
  /** `open` is a visitor under `-l`, who has no account. */
  via: 'session' | 'password' | 'token' | 'open';
  sessionId: string | null;
  /** What a page must send back with a change, as `X-CSRF-Token` or the field `csrf`. */
  csrfToken: string;
}

/** Kept beside the request rather than on it, where nothing that a client sends can reach. */
export const callers = new WeakMap<IncomingMessage, Caller>();

/** The `Caller`. It is null only on a public route, for someone who is not logged in. */
export const CurrentCaller = createParamDecorator(
  (_: unknown, context): Caller | null => callers.get(context.switchToHttp().getRequest()) ?? null,
);
