import type { Metric, Period } from '../../../../libs/alerts/kinds.js';
import type { Rule } from '../../../../libs/alerts/schemas.js';
import { compileFlowFilter } from '../../../../libs/filter/index.js';
import { RecordKind, type FlowRecord } from '../../../../libs/flow/record.js';
import { parseHostKey } from '../../../../libs/net/host-key.js';
import type { Flow } from '../../../../libs/traffic/flow.js';
import type { Host } from '../../../../libs/traffic/host.js';

const FIXED_SECONDS = { minute: 60, '5minutes': 300, hour: 3600 };
/** As ntopng defines the metric. */
const P2P = new Set(['BitTorrent', 'eDonkey', 'Skype', 'Skype_Teams', 'Skype_TeamsCall']);

/** The key of the one total of a rule that does not count for each host. */
export const WHOLE = '';

/** The period that holds `time`. A day runs from midnight in the collector's time zone. */
export function periodAt(period: Period, time: number): [start: number, end: number] {
  if (period === 'day') {
    const day = new Date(time * 1000);
    return [day.setHours(0, 0, 0, 0) / 1000, day.setHours(24) / 1000];
  }
  const start = Math.floor(time / FIXED_SECONDS[period]) * FIXED_SECONDS[period];
  return [start, start + FIXED_SECONDS[period]];
}

/** What a record adds for the given ends of its flow. */
function amountOf(metric: Metric, flow: Flow, record: FlowRecord, isNew: boolean, ends: Ends): number {
  const isReversed = record.client.ip !== flow.client.host.ip;
  const fromClient = (isReversed ? record.server : record.client).bytes;
  const fromServer = (isReversed ? record.client : record.server).bytes;
  switch (metric) {
    case 'bytes':
      return fromClient + fromServer;
    case 'sent':
      return (ends & Ends.CLIENT ? fromClient : 0) + (ends & Ends.SERVER ? fromServer : 0);
    case 'received':
      return (ends & Ends.CLIENT ? fromServer : 0) + (ends & Ends.SERVER ? fromClient : 0);
    case 'packets':
      return record.client.packets + record.server.packets;
    case 'flows':
      return Number(isNew && !(record.kind & RecordKind.CONTINUED));
    case 'dns':
      return flow.l7 === 'DNS' ? fromClient + fromServer : 0;
    case 'p2p':
      return P2P.has(flow.l7) || P2P.has(flow.application.name) ? fromClient + fromServer : 0;
  }
}

const enum Ends {
  NONE,
  CLIENT,
  SERVER,
}

/** Which ends of a flow a rule is about. For a filter: the local ones, or else the client. */
function endSelector({ host, group, filter }: Rule): (flow: Flow) => Ends {
  const endsWhere = (test: (host: Host) => boolean) => (flow: Flow) =>
    (test(flow.client.host) ? Ends.CLIENT : Ends.NONE) | (test(flow.server.host) ? Ends.SERVER : Ends.NONE);
  if (host !== null) {
    const wanted = parseHostKey(host);
    return endsWhere(({ ip, vlan }) => ip === wanted?.ip && vlan === (wanted.vlan ?? vlan));
  }
  if (group !== null) {
    const name = group.toLowerCase();
    return endsWhere(({ groups }) => groups.length > 0 && groups.some((each) => each.toLowerCase() === name));
  }
  const matches = compileFlowFilter(filter ?? '');
  const localEnds = endsWhere(({ network }) => network !== null);
  return (flow) => (matches(flow) ? localEnds(flow) || Ends.CLIENT : Ends.NONE);
}

/** What a rule's meter keeps over a restart. */
export interface SavedTotals {
  start: number;
  totals: [key: string, total: number][];
}

/** Counts what one rule measures in the current period. */
export class RuleMeter {
  start = 0;
  end = 0;
  /** All of the period was watched, so a low total means something. */
  isComplete = false;
  /** By host key, or one under `WHOLE`. */
  readonly totals = new Map<string, number>();
  /** The keys of `totals` that have grown to more than the rule's value, with the time of their latest traffic. */
  readonly over = new Map<string, number>();
  private readonly endsOf: (flow: Flow) => Ends;

  /** `mayAddHost` bounds the totals of all rules together. */
  constructor(
    readonly rule: Rule,
    private readonly mayAddHost: () => boolean,
  ) {
    this.endsOf = endSelector(rule);
  }

  /** Starts the period that holds `time`. A rule about too little traffic remembers who was there. */
  begin(time: number, isComplete: boolean): void {
    [this.start, this.end] = periodAt(this.rule.period, time);
    this.isComplete = isComplete;
    if (this.rule.operator === 'gt') this.totals.clear();
    else for (const key of this.totals.keys()) this.totals.set(key, 0);
    // As in ntopng, its rules wait until they have seen their host.
    if (!this.rule.eachHost && this.rule.origin !== 'ntopng') this.totals.set(WHOLE, 0);
  }

  add(flow: Flow, record: FlowRecord, isNew: boolean): void {
    const ends = this.endsOf(flow);
    if (ends === Ends.NONE) return;
    const { metric, eachHost } = this.rule;
    if (!eachHost) return this.credit(WHOLE, amountOf(metric, flow, record, isNew, ends), record.last);
    if (ends & Ends.CLIENT)
      this.credit(flow.client.host.key, amountOf(metric, flow, record, isNew, Ends.CLIENT), record.last);
    if (ends & Ends.SERVER)
      this.credit(flow.server.host.key, amountOf(metric, flow, record, isNew, Ends.SERVER), record.last);
  }

  private credit(key: string, amount: number, time: number): void {
    const before = this.totals.get(key);
    if (before === undefined && key !== WHOLE && !this.mayAddHost()) return;
    const total = (before ?? 0) + amount;
    this.totals.set(key, total);
    if (amount > 0 && total > this.rule.value && this.rule.operator === 'gt') {
      this.over.set(key, Math.max(time, this.over.get(key) ?? time));
    }
  }
}
