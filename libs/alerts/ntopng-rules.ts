import type { Redis } from 'ioredis';
import { MAX_VLAN_TAG, parseHostKey } from '../net/host-key.js';
import { printable } from '../text/printable.js';
import { derivedId } from './ids.js';
import { METRICS, PERIODS, type Period } from './kinds.js';
import type { Rule } from './schemas.js';

export const MAX_NTOPNG_RULES = 4096;
const MAX_PROBLEMS = 10;

const HASHES: Record<Period, string> = {
  minute: 'ntopng.prefs.alerts_min',
  '5minutes': 'ntopng.prefs.alerts_5mins',
  hour: 'ntopng.prefs.alerts_hour',
  day: 'ntopng.prefs.alerts_day',
};

const clausesOf = (value: string): string[] => value.split(',').filter((clause) => clause.trim() !== '');

/** `clause` is `metric;op;number`. As in ntopng, an operator other than `gt` and `lt` means equality. */
function parseRule(period: Period, field: string, clause: string): Rule | null {
  const [name, operator, number, ...rest] = clause.split(';').map((part) => part.trim());
  const metric = METRICS.find((known) => known === name);
  const host = parseHostKey(field, MAX_VLAN_TAG);
  if (!metric || !host || !number || !Number.isFinite(Number(number)) || rest.length > 0) return null;
  return {
    id: `ntopng-${derivedId(period, field, clause)}`,
    origin: 'ntopng',
    name: null,
    interface: null,
    host: host.spelling,
    group: null,
    filter: null,
    eachHost: false,
    period,
    metric,
    operator: operator === 'gt' || operator === 'lt' ? operator : 'eq',
    value: Number(number),
    level: 'warning',
  };
}

/** The per-host rules of ntopng 1.2, which scripts and redis-cli go on writing: a hash for each period. */
export class NtopngRules {
  constructor(private readonly redis: Redis) {}

  /** `problems` names what was passed over. */
  async read(): Promise<{ rules: Rule[]; problems: string[] }> {
    const rules = new Map<string, Rule>();
    const problems: string[] = [];
    for (const [period, field, value] of await this.entries()) {
      for (const clause of clausesOf(value)) {
        const rule = parseRule(period, field, clause);
        if (rule) rules.set(rule.id, rule);
        else problems.push(printable(`${HASHES[period]}: "${field}" "${clause}" is not a host and metric;op;number`));
      }
    }
    if (rules.size > MAX_NTOPNG_RULES) problems.unshift(`only the first ${MAX_NTOPNG_RULES} of ntopng's rules apply`);
    return { rules: [...rules.values()].slice(0, MAX_NTOPNG_RULES), problems: problems.slice(0, MAX_PROBLEMS) };
  }

  /** Leaves the host's other rules as they are. False if there is no such rule. */
  async remove(id: string): Promise<boolean> {
    for (const [period, field, value] of await this.entries()) {
      const clauses = clausesOf(value);
      const kept = clauses.filter((clause) => parseRule(period, field, clause)?.id !== id);
      if (kept.length === clauses.length) continue;
      if (kept.length > 0) await this.redis.hset(HASHES[period], field, kept.join());
      else await this.redis.hdel(HASHES[period], field);
      return true;
    }
    return false;
  }

  private async entries(): Promise<[Period, field: string, value: string][]> {
    const hashes = await Promise.all(PERIODS.map((period) => this.redis.hgetall(HASHES[period])));
    return PERIODS.flatMap((period, at) =>
      Object.entries(hashes[at]).map(([field, value]): [Period, string, string] => [period, field, value]),
    );
  }
}
