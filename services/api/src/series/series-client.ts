import { Inject, Injectable } from '@nestjs/common';
import type { SeriesQueries, SeriesSource } from '../../../../libs/contracts/series-queries.js';
import { InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import type { QueryOf, ResultOf } from '../../../../libs/rpc/messages.js';
import type { Remote } from '../../../../libs/rpc/rpc-client.js';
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
    const ask: Remote<SeriesQueries> = this.history.until(signal);
    return ask(method, query as never);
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
