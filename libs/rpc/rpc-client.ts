import { randomUUID } from 'node:crypto';
import { ClientRedis } from '@nestjs/microservices';
import type { Redis } from 'ioredis';
import { firstValueFrom, fromEvent, NEVER, takeUntil, timeout } from 'rxjs';
import { QueryError } from '../contracts/query-error.js';
import type { RedisAddress } from '../redis/address.js';
import {
  CANCEL,
  channelOf,
  PART,
  transportOptions,
  type QueryOf,
  type ResultOf,
  type RpcReply,
  type RpcRequest,
} from './messages.js';

const DEFAULT_LIMIT_MS = 10_000;

export interface CallOptions {
  /** Aborting also stops the work at the owner. */
  signal?: AbortSignal;
  limitMs?: number;
}

export type Remote<Contract> = <Name extends keyof Contract & string>(
  method: Name,
  query: QueryOf<Contract[Name]>,
  options?: CallOptions,
) => Promise<ResultOf<Contract[Name]>>;

/** Asks the services that hold the data. Every failure is a QueryError. */
export class RpcClient {
  private readonly transport: ClientRedis;
  private connected = false;

  constructor(
    private readonly address: RedisAddress,
    private readonly redis: Redis,
  ) {
    this.transport = new ClientRedis(transportOptions(address));
  }

  /** `client.remote<HistoryQueries>(HISTORIAN)('flows', query)`. */
  remote<Contract>(owner: string): Remote<Contract> {
    return (method, query, options) => this.call(owner, method, query, options) as Promise<never>;
  }

  close(): void {
    if (this.connected) for (const connection of this.transport.unwrap<Redis[]>()) connection.disconnect();
  }

  private async call(owner: string, method: string, query: unknown, options: CallOptions = {}): Promise<unknown> {
    const channel = channelOf(this.address, owner);
    await this.requireListener(owner, channel);
    return this.ask(owner, channel, { id: randomUUID(), method, query }, options);
  }

  private async ask(owner: string, channel: string, request: RpcRequest, options: CallOptions): Promise<unknown> {
    const reply = await this.exchange(channel, request, options);
    if (!reply) throw new QueryError('unavailable', `${owner} did not answer in time`);
    if ('error' in reply) throw new QueryError(reply.error.code, reply.error.message, reply.error.column);
    if ('result' in reply) return reply.result;
    let json = '';
    for (let index = 0; index < reply.parts; index++) {
      json += (await this.ask(owner, channel, { id: request.id, method: PART, query: index }, options)) as string;
    }
    return JSON.parse(json);
  }

  /** Refuses at once, where waiting for the time limit would only hide that a service is down. */
  private async requireListener(owner: string, channel: string): Promise<void> {
    const reply = await this.redis.pubsub('NUMSUB', channel).catch(() => null);
    if (!reply) throw new QueryError('unavailable', 'Redis is not answering');
    if (reply[1] === 0) throw new QueryError('unavailable', `${owner} is not running`);
  }

  private async exchange(channel: string, request: RpcRequest, options: CallOptions): Promise<RpcReply | null> {
    const { signal, limitMs = DEFAULT_LIMIT_MS } = options;
    if (signal?.aborted) return null;
    this.connected = true;
    const replies = this.transport.send<RpcReply>(channel, request);
    try {
      return await firstValueFrom(
        replies.pipe(takeUntil(signal ? fromEvent(signal, 'abort') : NEVER), timeout(limitMs)),
      );
    } catch {
      this.transport.emit(channel, { id: request.id, method: CANCEL }).subscribe({ error: () => {} });
      return null;
    }
  }
}
