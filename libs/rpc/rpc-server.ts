import { ServerRedis } from '@nestjs/microservices';
import type { Redis } from 'ioredis';
import { QueryError } from '../contracts/query-error.js';
import type { RedisAddress } from '../redis/address.js';
import type { Logger } from '../runtime/logger.js';
import { MutedLog } from '../runtime/muted-log.js';
import { LongAnswers } from './long-answers.js';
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

/** `signal` aborts when the asker gives up. Throw a QueryError to refuse. */
export type Handlers<Contract> = {
  [Name in keyof Contract]: (
    query: QueryOf<Contract[Name]>,
    signal: AbortSignal,
  ) => ResultOf<Contract[Name]> | Promise<ResultOf<Contract[Name]>>;
};

type AnyHandler = (query: unknown, signal: AbortSignal) => unknown;

/** Answers one owner's queries over Nest's Redis transport. Each feature adds the contract that it serves. */
export class RpcServer {
  private readonly handlers = new Map<string, AnyHandler>();
  private readonly running = new Map<string, AbortController>();
  private readonly long = new LongAnswers();
  private readonly muted: MutedLog;
  private transport: ServerRedis | null = null;

  constructor(
    private readonly address: RedisAddress,
    readonly owner: string,
    log: Logger,
  ) {
    this.muted = new MutedLog({ warn: (message) => log.error(message) });
  }

  serve<Contract>(handlers: Handlers<Contract>): void {
    for (const [method, handler] of Object.entries(handlers)) {
      if (this.handlers.has(method)) throw new Error(`two handlers for the query "${method}"`);
      this.handlers.set(method, handler as AnyHandler);
    }
  }

  /** Resolves once requests are being received. */
  async open(): Promise<void> {
    const transport = (this.transport = new ServerRedis(transportOptions(this.address)));
    transport.addHandler(channelOf(this.address, this.owner), (request: RpcRequest) => this.answer(request));
    await new Promise<void>((resolve, reject) => transport.listen((error) => (error ? reject(error) : resolve())));
    // Replies come in order, so this one shows that the subscription before it is in place.
    await transport.unwrap<Redis[]>()[1].ping();
  }

  close(): void {
    for (const request of this.running.values()) request.abort();
    // Nest's own close waits for a Redis that may be away.
    for (const connection of this.transport?.unwrap<Redis[]>() ?? []) connection.disconnect();
  }

  private async answer({ id, method, query }: RpcRequest): Promise<RpcReply> {
    if (method === CANCEL) {
      this.running.get(id)?.abort();
      this.long.forget(id);
      return { result: null };
    }
    const request = new AbortController();
    this.running.set(id, request);
    try {
      if (method === PART) return { result: this.long.part(id, Number(query)) };
      const handler = this.handlers.get(method);
      if (!handler) throw new QueryError('not-found', `${this.owner} does not answer "${method}" queries`);
      return this.long.replyTo(id, (await handler(query, request.signal)) ?? null);
    } catch (error) {
      if (error instanceof QueryError)
        return { error: { code: error.code, message: error.message, column: error.column } };
      // Open pages ask again every few seconds. Only a method that has a handler gets here, so the kinds are bounded.
      const cause = error instanceof Error ? error.stack : error;
      if (!request.signal.aborted) this.muted.warn(method, `the query "${method}" failed: ${cause}`);
      return { error: { code: 'internal', message: `the query failed; see the log of ${this.owner}` } };
    } finally {
      this.running.delete(id);
    }
  }
}
