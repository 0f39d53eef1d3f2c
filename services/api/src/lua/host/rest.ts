import { Inject, Injectable } from '@nestjs/common';
import { InternalRequests, type InternalAnswer, type InternalRequest } from '../../http/internal-requests.js';
import type { HostService, Principal } from './service.js';

const NOT_DELIBERATE: InternalAnswer = {
  status: 403,
  contentType: 'application/json',
  text: JSON.stringify({ error: { code: 'csrf', message: 'the CSRF token is missing or wrong' } }),
};

@Injectable()
export class RestService implements HostService {
  constructor(@Inject(InternalRequests) private readonly requests: InternalRequests) {}

  readonly functions = {
    rest: ({ caller, deliberate, signal }: Principal, request: InternalRequest) =>
      request.method === 'GET' || deliberate ? this.requests.run(caller, { ...request, signal }) : NOT_DELIBERATE,
  };
}
