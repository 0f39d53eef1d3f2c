import { Inject, Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import type { Request } from 'express';
import { delayWhen, from, type Observable } from 'rxjs';
import { AccountKeeper } from './account-keeper.js';

/** Holds back the answer to a change until the users file has it too. */
@Injectable()
export class WriteBackInterceptor implements NestInterceptor {
  constructor(@Inject(AccountKeeper) private readonly keeper: AccountKeeper) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    if (context.switchToHttp().getRequest<Request>().method === 'GET') return next.handle();
    return next.handle().pipe(delayWhen(() => from(this.keeper.writeBack())));
  }
}
