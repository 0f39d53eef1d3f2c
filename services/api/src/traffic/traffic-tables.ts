import { Inject, Injectable } from '@nestjs/common';
import type { TrafficQueries } from '../../../../libs/contracts/traffic-queries.js';
import type { Remote } from '../../../../libs/rpc/rpc-client.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';
import type { Caller } from '../auth/caller.js';

/** Asks about an interface's traffic on a caller's behalf, so always within the caller's networks. */
@Injectable()
export class TrafficTables {
  constructor(@Inject(TrafficClient) private readonly traffic: TrafficClient) {}

  of(id: string, caller: Caller, signal: AbortSignal): Remote<TrafficQueries> {
    return async (method, query) =>
      this.traffic.on(await this.traffic.find(id), caller.scope)(method, query, { signal });
  }
}
