import { Inject, Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { KEY_PREFIX } from '../../../../../libs/redis/connection.js';
import {
  chooseArchive,
  createDatabase,
  gridOf,
  timesOf,
  update,
  type Database,
  type Grid,
  type Values,
} from '../rrd/database.js';
import type { Definition } from '../rrd/definition.js';
import type { HostService, Principal } from './service.js';

/** A hash: the `Database` as JSON under HEAD, and `[time, ...values]` under each `archive:slot`. */
const keyOf = (name: string): string => `${KEY_PREFIX}rrd:${name}`;
const HEAD = 'head';
const FIELDS_PER_READ = 5000;

// ARGV: the head that was read, then fields and values. Fails if another update came between.
const REPLACE = `
if redis.call('HGET', KEYS[1], '${HEAD}') ~= ARGV[1] then return 0 end
for i = 2, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
return 1`;

export interface Fetched extends Grid {
  names: string[];
  rows: Values[];
}

function fieldOf({ step, archives }: Database, archive: number, time: number): string {
  const { steps, rows } = archives[archive];
  return `${archive}:${(time / (step * steps)) % rows}`;
}

/** Scripts' own RRDs, in Redis so that every replica sees them. The worker has checked each name as a path. */
@Injectable()
export class RrdService implements HostService {
  constructor(@Inject(Redis) private readonly redis: Redis) {}

  readonly functions = {
    rrdExists: async (_: Principal, name: string) => (await this.redis.exists(keyOf(name))) === 1,

    rrdRemove: async (_: Principal, name: string) => (await this.redis.unlink(keyOf(name))) === 1,

    rrdCreate: async (_: Principal, name: string, definition: Definition) => {
      const head = JSON.stringify(createDatabase(definition, Math.floor(Date.now() / 1000)));
      await this.redis.multi().unlink(keyOf(name)).hset(keyOf(name), HEAD, head).exec();
    },

    /** False if there is no such RRD. */
    rrdUpdate: async (_: Principal, name: string, time: number, values: Values) => {
      for (;;) {
        const head = await this.redis.hget(keyOf(name), HEAD);
        if (head === null) return false;
        const database = JSON.parse(head) as Database;
        const fields = update(database, time, values).flatMap((row) => [
          fieldOf(database, row.archive, row.time),
          JSON.stringify([row.time, ...row.values]),
        ]);
        const args = [keyOf(name), head, HEAD, JSON.stringify(database)].concat(fields);
        if (await this.redis.eval(REPLACE, 1, args)) return true;
      }
    },

    rrdFetch: (_: Principal, name: string, consolidation: string, from: number, to: number) =>
      this.fetch(keyOf(name), consolidation, from, to),
  };

  private async fetch(key: string, consolidation: string, from: number, to: number): Promise<Fetched | null> {
    const head = await this.redis.hget(key, HEAD);
    if (head === null) return null;
    const database = JSON.parse(head) as Database;
    const archive = chooseArchive(database, consolidation, from);
    const grid = gridOf(from, to, database.step * database.archives[archive].steps);
    const [times, unknown] = [timesOf(grid), database.sources.map(() => null)];
    const rows: Values[] = [];
    while (rows.length < times.length) {
      const batch = times.slice(rows.length, rows.length + FIELDS_PER_READ);
      const stored = await this.redis.hmget(key, ...batch.map((time) => fieldOf(database, archive, time)));
      stored.forEach((text, i) => {
        // A slot may still hold a row from an earlier turn of the ring.
        const [time, ...values] = JSON.parse(text ?? '[]') as Values;
        rows.push(time === batch[i] ? values : unknown);
      });
    }
    return { ...grid, names: database.sources.map(({ name }) => name), rows };
  }
}
