import type { Redis } from 'ioredis';
import { z } from 'zod';
import type { Mac } from '../net/mac.js';
import { parseJsonAs } from '../text/json.js';
import type { Device } from '../traffic/device.js';
import { KEY_PREFIX } from './connection.js';

const span = { first: z.number(), last: z.number() };
const storedDevice: z.ZodType<Device> = z.object({
  mac: z.number(),
  ...span,
  router: z.boolean(),
  name: z.string().nullable(),
  os: z.string().nullable(),
  addresses: z.array(z.object({ ip: z.string(), vlan: z.number(), ...span, onLink: z.boolean() })),
  ethertypes: z.array(z.number()),
});

/** One interface's devices: a hash of JSON by MAC. */
export class DeviceStore {
  private readonly key: string;

  constructor(
    private readonly redis: Redis,
    interfaceId: number,
  ) {
    this.key = `${KEY_PREFIX}devices:${interfaceId}`;
  }

  async all(): Promise<Device[]> {
    return (await this.redis.hvals(this.key)).flatMap((json) => parseJsonAs(storedDevice, json) ?? []);
  }

  async update(changed: readonly Device[], removed: readonly Mac[]): Promise<void> {
    if (removed.length > 0) await this.redis.hdel(this.key, ...removed.map(String));
    if (changed.length === 0) return;
    await this.redis.hset(this.key, new Map(changed.map((device) => [device.mac, JSON.stringify(device)])));
  }
}
