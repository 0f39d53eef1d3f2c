import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { messageOf } from '../../../../../libs/runtime/errors.js';
import { mayRead, mayWrite } from './key-rights.js';
import type { HostService, Principal } from './service.js';

const MAX_VALUE_BYTES = 1 << 20;

type Argument = string | Uint8Array;

@Injectable()
export class CacheService implements HostService {
  constructor(@Inject(Redis) private readonly redis: Redis) {}

  readonly functions = {
    readKey: async (who: Principal, command: 'get' | 'hget' | 'hkeys' | 'smembers', key: string, ...rest: string[]) => {
      const reply = mayRead(who, key) ? await this.send(command, key, rest) : null;
      return Array.isArray(reply) ? reply.map(String) : reply;
    },
    writeKey: async (who: Principal, command: 'set' | 'del' | 'hset' | 'hdel', key: string, ...rest: Argument[]) =>
      mayWrite(who, key) && (await this.send(command, key, rest)) !== null ? true : null,
    popMember: (who: Principal, key: string) =>
      mayRead(who, key) && mayWrite(who, key) ? this.send('spop', key, []) : null,
  };

  /** A key of another type counts as missing. */
  private async send(command: string, key: string, rest: Argument[]): Promise<unknown> {
    const args = [key, ...rest].map((each) => Buffer.from(each));
    if (args.some((each) => each.length > MAX_VALUE_BYTES)) throw new Error('a key or value in Redis may hold 1 MiB');
    try {
      const reply = await this.redis.callBuffer(command, ...args);
      // A Buffer would take its whole pool along to the worker.
      return Buffer.isBuffer(reply) ? new Uint8Array(reply) : reply;
    } catch (error) {
      if (messageOf(error).startsWith('WRONGTYPE')) return null;
      throw error;
    }
  }
}
