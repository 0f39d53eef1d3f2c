import { createParamDecorator } from '@nestjs/common';
import type { Response } from 'express';

/** An `AbortSignal` that fires if the client leaves before its answer is complete. Pass it on to queries. */
export const ClientGone = createParamDecorator((_: unknown, context): AbortSignal => {
  const response = context.switchToHttp().getResponse<Response>();
  if (response.destroyed) return AbortSignal.abort();
  const controller = new AbortController();
  response.once('close', () => response.writableFinished || controller.abort());
  return controller.signal;
});
