import { derivedId } from '../../../../libs/alerts/ids.js';
import type { Metric, Period } from '../../../../libs/alerts/kinds.js';
import type { Rule } from '../../../../libs/alerts/schemas.js';
import { quoteFilterValue } from '../../../../libs/filter/index.js';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import { parseHostKey } from '../../../../libs/net/host-key.js';
import type { Flow } from '../../../../libs/traffic/flow.js';
import type { Host } from '../../../../libs/traffic/host.js';
import type { AlertBook } from './alert-book.js';
import { figure, hostTest, nameOf, type Description } from './finding.js';
import { RuleMeter, WHOLE, type SavedTotals } from './rule-meter.js';

/** Of all rules that count for each host, together. */
const MAX_HOST_TOTALS = 50_000;
/** Lets the next period be judged before its alert would close. */
const MARGIN_SECONDS = 5;

const UNITS: Record<Metric, string> = {
  bytes: 'bytes',
  sent: 'bytes sent',
  received: 'bytes received',
  packets: 'packets',
  flows: 'new flows',
  dns: 'bytes of DNS',
  p2p: 'bytes of peer-to-peer traffic',
};
const SPANS: Record<Period, string> = { minute: 'a minute', '5minutes': '5 minutes', hour: 'an hour', day: 'a day' };
const COMPARISONS = { gt: 'more than', lt: 'less than', eq: 'exactly' };

/** Changes when the rule does, so that an edited rule starts afresh. */
const versionOf = (rule: Rule): string => derivedId(JSON.stringify(rule));

function describe(rule: Rule, host: Host | undefined, total: number): Description {
  const whole = rule.group === null ? `The traffic of "${rule.filter}"` : `The group ${rule.group}`;
  const amount = `${figure(total)} ${UNITS[rule.metric]} in ${SPANS[rule.period]}`;
  const verdict = `${COMPARISONS[rule.operator]} ${figure(rule.value)}`;
  const tests = [
    host && (rule.host === null ? hostTest(host) : `host ${rule.host}`),
    !host && rule.group !== null && `group = ${quoteFilterValue(rule.group)}`,
    rule.filter && `(${rule.filter})`,
    rule.metric === 'dns' && 'l7 = DNS',
  ];
  return {
    message: `${rule.name ? `${rule.name}: ` : ''}${host ? nameOf(host) : whole} had ${amount}, ${verdict}`,
    flowFilter: tests.filter(Boolean).join(' and '),
  };
}

/** The users' rules on one interface. Too much is reported at once, and too little when the period ends. */
export class Thresholds {
  /** Records whose host got no total, because there were too many. */
  untracked = 0;
  private meters = new Map<string, RuleMeter>();
  private byAddress = new Map<string, RuleMeter[]>();
  private general: RuleMeter[] = [];
  private hostTotals = 0;
  /** Null until the interface has had a batch, and so a clock that can be trusted. */
  private now: number | null = null;

  /** `hostAt` gives a host whether or not it is in memory. `saved` is what `save` gave before a restart. */
  constructor(
    private readonly book: AlertBook,
    private readonly hostAt: (ip: string, vlan: number | null) => Host,
    private saved: Record<string, SavedTotals>,
  ) {}

  get isEmpty(): boolean {
    return this.meters.size === 0;
  }

  setRules(rules: readonly Rule[]): void {
    const known = this.meters;
    this.meters = new Map(
      rules.map((rule) => {
        const version = versionOf(rule);
        return [version, known.get(version) ?? this.newMeter(rule)];
      }),
    );
    this.byAddress = new Map();
    this.general = [];
    for (const meter of this.meters.values()) {
      const ip = parseHostKey(meter.rule.host ?? '')?.ip;
      if (ip) this.byAddress.set(ip, [...(this.byAddress.get(ip) ?? []), meter]);
      else this.general.push(meter);
    }
    this.book.closeWhere(({ type, key }) => type === 'threshold' && !this.meters.has(key.split(' ')[1]));
  }

  /** Call at the interface's first batch. A file is read from its start, and so takes up no saved totals. */
  start(now: number, resumes: boolean): void {
    this.now = now;
    for (const [version, meter] of this.meters) {
      meter.begin(now, false);
      const saved = this.saved[version];
      if (resumes && saved?.start === meter.start)
        for (const [key, total] of saved.totals) meter.totals.set(key, total);
    }
    this.saved = {};
  }

  /** `lateBy` is the seconds by which a record may precede a period and still count in it. */
  add(flow: Flow, record: FlowRecord, isNew: boolean, lateBy: number): void {
    const time = record.last + lateBy;
    const offer = (meters: readonly RuleMeter[] | undefined): void => {
      if (meters) for (const meter of meters) if (time >= meter.start) meter.add(flow, record, isNew);
    };
    offer(this.general);
    if (this.byAddress.size === 0) return;
    const [client, server] = [flow.client.host.ip, flow.server.host.ip];
    offer(this.byAddress.get(client));
    if (server !== client) offer(this.byAddress.get(server));
  }

  /** `isWatching` is false while traffic goes unseen, as on a paused interface. */
  judge(now: number, isWatching: boolean): void {
    if (this.now === null) return;
    this.now = now;
    this.hostTotals = 0;
    for (const [version, meter] of this.meters) {
      for (const [key, time] of meter.over) this.report(version, meter, key, time, time);
      meter.over.clear();
      meter.isComplete &&= isWatching;
      if (now >= meter.end) this.endPeriod(version, meter, meter.end, isWatching);
      // A file may skip whole periods. The first stands for all.
      if (now >= meter.end) this.endPeriod(version, meter, now, isWatching);
      if (now < meter.start - (meter.end - meter.start)) meter.begin(now, false);
      if (meter.rule.eachHost) this.hostTotals += meter.totals.size;
    }
  }

  /** Null before the interface has started. */
  save(): Record<string, SavedTotals> | null {
    if (this.now === null) return null;
    return Object.fromEntries(
      [...this.meters].map(([version, { start, totals }]) => [version, { start, totals: [...totals] }]),
    );
  }

  private newMeter(rule: Rule): RuleMeter {
    const meter = new RuleMeter(rule, () => {
      const fits = this.hostTotals++ < MAX_HOST_TOTALS;
      if (!fits) this.untracked++;
      return fits;
    });
    if (this.now !== null) meter.begin(this.now, false);
    return meter;
  }

  private endPeriod(version: string, meter: RuleMeter, next: number, isWatching: boolean): void {
    const { operator, value } = meter.rule;
    if (meter.isComplete && operator !== 'gt') {
      for (const [key, total] of meter.totals) {
        if (operator === 'lt' ? total < value : total === value)
          this.report(version, meter, key, meter.start, meter.end);
      }
    }
    meter.begin(next, isWatching);
  }

  private report(version: string, meter: RuleMeter, key: string, first: number, last: number): void {
    const { rule, start, end } = meter;
    const address = parseHostKey(key === WHOLE ? (rule.host ?? '') : key);
    const host = address ? this.hostAt(address.ip, key === WHOLE ? address.vlan : (address.vlan ?? 0)) : undefined;
    const total = meter.totals.get(key) ?? 0;
    const span = end - start;
    this.book.report({
      type: 'threshold',
      level: rule.level,
      cause: `${version} ${key}`.trim(),
      host,
      rule: rule.id,
      first,
      last,
      // Until a whole period has kept to the rule.
      quiet: Math.min(span, Math.max(0, end - last)) + span + MARGIN_SECONDS,
      value: total,
      limit: rule.value,
      describe: () => ({ ...describe(rule, host, total), flowsSince: start }),
    });
  }
}
