import { Inject, Injectable } from '@nestjs/common';
import { SEARCH_LIMIT_MS } from '../../../../libs/contracts/history-queries.js';
import type { SeriesQueries, SeriesSource } from '../../../../libs/contracts/series-queries.js';
import { HISTORIAN } from '../../../../libs/contracts/traffic-queries.js';
import { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import type { QueryOf, ResultOf } from '../../../../libs/rpc/messages.js';
import { RpcClient } from '../../../../libs/rpc/rpc-client.js';
import type { Caller } from '../auth/caller.js';
import { HistoryClient } from '../history/history-client.js';
import { HttpError } from '../http/http-error.js';

type Asked<Name extends keyof SeriesQueries> = Omit<QueryOf<SeriesQueries[Name]>, keyof SeriesSource> & {
  interface?: string;
};

/** Asks the historian about time series on a caller's behalf, so always within the caller's networks. */
@Injectable()
export class SeriesClient {
  constructor(
    @Inject(RpcClient) private readonly rpc: RpcClient,
    @Inject(HistoryClient) private readonly history: HistoryClient,
    @Inject(InterfaceRegistry) private readonly registry: InterfaceRegistry,
  ) {}

  async ask<Name extends keyof SeriesQueries>(
    method: Name,
    asked: Asked<Name>,
    { scope }: Caller,
    signal: AbortSignal,
  ): Promise<ResultOf<SeriesQueries[Name]>> {
    const query = { ...asked, interface: await this.interfaceId(asked.interface, signal), scope };
    return this.rpc.remote<SeriesQueries>(HISTORIAN)(method, query as never, { signal, limitMs: SEARCH_LIMIT_MS });
  }

  /** An interface that is no longer monitored has series even if it has no stored flows. */
  private async interfaceId(wanted: string | undefined, signal: AbortSignal): Promise<number> {
    try {
      return await this.history.interfaceId(wanted, signal);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      const known = [...(await this.registry.knownNames())].find(([id, name]) =>
        [String(id), name].includes(wanted ?? ''),
      );
      if (!known) throw error;
      return known[0];
    }
  }
}
