import { QueryError } from '../contracts/query-error.js';
import type { Scope, TrafficQueries } from '../contracts/traffic-queries.js';
import { FanOut, type Ask, type PartQueries } from '../merge/fan-out.js';
import { answerMerged } from '../merge/merges.js';
import {
  findInterface,
  MERGED_OWNER,
  type InterfaceRegistry,
  type RegisteredInterface,
} from '../redis/interface-registry.js';
import type { CallOptions, Remote, RpcClient } from './rpc-client.js';

/** A merged answer does without a collector that takes longer. */
const PART_LIMIT_MS = 5000;
/** For this long after a collector has failed to answer, the merged view does not wait for it again. */
const LEFT_OUT_MS = 3000;

/** Sends a query about an interface to whichever service owns it, or to all collectors for the merged view. */
export class TrafficClient {
  /** By owner: until when. It bridges the seconds before the registry notices that an owner is down. */
  private readonly leftOut = new Map<string, number>();

  constructor(
    private readonly registry: InterfaceRegistry,
    private readonly rpc: RpcClient,
  ) {}

  interfaces(): Promise<RegisteredInterface[]> {
    return this.registry.list((owner) => performance.now() < (this.leftOut.get(owner) ?? 0));
  }

  /** By id, name or label. */
  async find(wanted: string | number): Promise<RegisteredInterface> {
    const found = findInterface(await this.interfaces(), wanted);
    if (!found) throw new QueryError('not-found', `there is no interface "${wanted}"`);
    return found;
  }

  /** `traffic.on(found, caller.scope)('flows', { limit: 10 })`. */
  on<Contract = TrafficQueries>({ owner, summary, parts }: RegisteredInterface, scope: Scope): Remote<Contract> {
    if (parts) {
      // A caller that names another owner, such as the historian, means what that one keeps of each part.
      const asked = owner === MERGED_OWNER ? parts : parts.map((part) => ({ ...part, owner, down: false }));
      return (method, query, options) => this.merge(asked, scope, method, query, options) as Promise<never>;
    }
    const remote = this.rpc.remote<Record<string, (query: object) => never>>(owner);
    return (method, query, options) => remote(method, { ...(query as object), interface: summary.id, scope }, options);
  }

  private merge(
    parts: RegisteredInterface[],
    scope: Scope,
    method: string,
    query: unknown,
    options: CallOptions = {},
  ): Promise<unknown> {
    const askOf =
      (part: RegisteredInterface): Ask =>
      async (name, question) => {
        try {
          return await this.on<PartQueries>(part, scope)(name, question, { limitMs: PART_LIMIT_MS, ...options });
        } catch (error) {
          const isDown = error instanceof QueryError && error.code === 'unavailable' && !options.signal?.aborted;
          if (isDown) this.leftOut.set(part.owner, performance.now() + LEFT_OUT_MS);
          throw error;
        }
      };
    return answerMerged(new FanOut(parts, askOf), method, query);
  }
}
