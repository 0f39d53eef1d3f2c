import { setTimeout as delay } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import {
  SEARCH_LIMIT_MS,
  type HistoricalCommands,
  type HistoryQueries,
} from '../../../../libs/contracts/history-queries.js';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import type { SeriesQueries } from '../../../../libs/contracts/series-queries.js';
import { HISTORIAN } from '../../../../libs/contracts/traffic-queries.js';
import { findInterface, InterfaceRegistry } from '../../../../libs/redis/interface-registry.js';
import { RpcClient, type Remote } from '../../../../libs/rpc/rpc-client.js';
import { HttpError } from '../http/http-error.js';

/** A file can be `done` before the historian has started, and a supervisor restarts one within seconds. */
const START_LIMIT_MS = 5000;
const RETRY_MS = 100;

const isAbsent = (error: unknown): boolean => error instanceof QueryError && error.message.endsWith('is not running');

type HistorianQueries = HistoryQueries & HistoricalCommands & SeriesQueries;

/** Asks the historian. */
@Injectable()
export class HistoryClient {
  constructor(
    @Inject(RpcClient) private readonly rpc: RpcClient,
    @Inject(InterfaceRegistry) private readonly registry: InterfaceRegistry,
  ) {}

  /** The search stops when `signal` aborts. */
  until(signal: AbortSignal): Remote<HistorianQueries> {
    const remote = this.rpc.remote<HistorianQueries>(HISTORIAN);
    return async (method, query) => {
      for (let waitedMs = 0; ; waitedMs += RETRY_MS) {
        try {
          return await remote(method, query, { signal, limitMs: SEARCH_LIMIT_MS });
        } catch (error) {
          if (!isAbsent(error) || signal.aborted || waitedMs >= START_LIMIT_MS) throw error;
          await delay(RETRY_MS);
        }
      }
    };
  }

  /**
   * The id of the interface whose history is meant. It need not be monitored any more. Historical stands for the
   * interface that it has loaded, and no name for the first interface.
   */
  async interfaceId(wanted: string | undefined, signal: AbortSignal): Promise<number> {
    const all = await this.registry.list();
    const found = (wanted === undefined ? all[0] : findInterface(all, wanted))?.summary;
    if (found && found.type !== 'historical') return found.id;
    const source = found?.load?.source ?? all.find(({ summary }) => summary.type !== 'historical')?.summary.id;
    if (found && source !== undefined) return source;

    const { interfaces } = await this.until(signal)('historyExtent', {});
    const byName = interfaces.find(({ id }) => String(id) === wanted) ?? interfaces.find(({ name }) => name === wanted);
    const stored = found || wanted === undefined ? interfaces[0] : byName;
    if (!stored) throw new HttpError('not-found', wanted ? `there is no interface "${wanted}"` : 'there is no history');
    return stored.id;
  }
}
