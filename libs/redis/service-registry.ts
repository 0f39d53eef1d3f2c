import type { Redis } from 'ioredis';
import { KEY_PREFIX } from './connection.js';

const SERVICES = `${KEY_PREFIX}services`;
const DOWN_AFTER_SECONDS = 10;
const FORGET_AFTER_SECONDS = 3600;

export interface ServiceReport {
  service: string;
  /** Tells replicas apart, and stays the same when one is restarted. */
  instance: string;
  version: string;
  startedAt: number;
  memoryBytes: number;
  problems: string[];
  /** Counts of input, output, backlog and drops, with the unit in each name. */
  figures: Record<string, number>;
}

export interface ServiceStatus extends ServiceReport {
  lastHeard: number;
  down: boolean;
}

const fieldOf = ({ service, instance }: ServiceReport): string => `${service} ${instance}`;

/** The heartbeats behind the System page. */
export class ServiceRegistry {
  constructor(private readonly redis: Redis) {}

  async report(report: ServiceReport): Promise<void> {
    const [now] = await this.redis.time();
    await this.redis.hset(SERVICES, fieldOf(report), JSON.stringify({ ...report, lastHeard: Number(now) }));
  }

  async withdraw(report: ServiceReport): Promise<void> {
    await this.redis.hdel(SERVICES, fieldOf(report));
  }

  async list(): Promise<ServiceStatus[]> {
    const [[now], reports] = await Promise.all([this.redis.time(), this.redis.hvals(SERVICES)]);
    const statuses: ServiceStatus[] = [];
    for (const status of reports.map((json) => JSON.parse(json) as ServiceStatus)) {
      const age = Number(now) - status.lastHeard;
      if (age > FORGET_AFTER_SECONDS) await this.withdraw(status);
      else statuses.push({ ...status, down: age > DOWN_AFTER_SECONDS });
    }
    return statuses.sort((a, b) => fieldOf(a).localeCompare(fieldOf(b)));
  }
}
