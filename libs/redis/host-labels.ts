import type { Redis } from 'ioredis';
import { KEY_PREFIX } from './connection.js';

const LABELS = 'ntopng.host_labels';
const REVISION = `${KEY_PREFIX}host-labels-revision`;

/** The names that users give to addresses. They outrank every name learnt from the network. */
export class HostLabels {
  constructor(private readonly redis: Redis) {}

  async all(): Promise<Map<string, string>> {
    return new Map(Object.entries(await this.redis.hgetall(LABELS)));
  }

  /** Changes with every `set`, so that a reader can poll cheaply. */
  revision(): Promise<string | null> {
    return this.redis.get(REVISION);
  }

  /** Null removes the label. */
  async set(ip: string, label: string | null): Promise<void> {
    await (label ? this.redis.hset(LABELS, ip, label) : this.redis.hdel(LABELS, ip));
    await this.redis.incr(REVISION);
  }
}
