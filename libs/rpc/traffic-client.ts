import { QueryError } from '../contracts/query-error.js';
import type { Scope, TrafficQueries } from '../contracts/traffic-queries.js';
import { findInterface, type InterfaceRegistry, type RegisteredInterface } from '../redis/interface-registry.js';
import type { Remote, RpcClient } from './rpc-client.js';

/** Sends a query about an interface to whichever service owns it. */
export class TrafficClient {
  constructor(
    private readonly registry: InterfaceRegistry,
    private readonly rpc: RpcClient,
  ) {}

  interfaces(): Promise<RegisteredInterface[]> {
    return this.registry.list();
  }

  /** By id, name or label. */
  async find(wanted: string | number): Promise<RegisteredInterface> {
    const found = findInterface(await this.interfaces(), wanted);
    if (!found) throw new QueryError('not-found', `there is no interface "${wanted}"`);
    return found;
  }

  /** `traffic.on(found, caller.scope)('flows', { limit: 10 })`. */
  on<Contract = TrafficQueries>({ owner, summary }: RegisteredInterface, scope: Scope): Remote<Contract> {
    const remote = this.rpc.remote<Record<string, (query: object) => never>>(owner);
    return (method, query, options) => remote(method, { ...(query as object), interface: summary.id, scope }, options);
  }
}
