import type { FlowFacts, FlowSideFacts } from '../contracts/facts.js';
import { QueryError } from '../contracts/query-error.js';
import type { Scope } from '../contracts/traffic-queries.js';
import { compileFlowFilter } from '../filter/index.js';
import { UNKNOWN_PROTOCOL } from '../flow/record.js';
import { networkMatcher } from '../net/cidr.js';
import { MAX_VLAN_TAG, parseHostKey } from '../net/host-key.js';
import { parseMac } from '../net/mac.js';
import { ALERT_TYPES, rankOf, type AlertType, type Level } from './kinds.js';
import type { Alert, AlertHost, AlertView } from './schemas.js';

export interface AlertSearch {
  /** Also selects the alerts of scripts, which belong to no interface. */
  interface?: number;
  state?: 'open' | 'closed';
  type?: AlertType;
  /** This one or worse. */
  level?: Level;
  acknowledged?: boolean;
  muted?: boolean;
  host?: string;
  text?: string;
  filter?: string;
  from?: number;
  to?: number;
}

type Test = (alert: AlertView) => boolean;

export function endsOf({ host, peer }: Alert): AlertHost[] {
  return [host, peer].filter((end) => end !== null);
}

/** NaN matches no test of a number, as befits what an alert does not know. */
function sideOf(host: AlertHost, port: number | null): FlowSideFacts {
  return { host, port: port ?? NaN, mac: host.mac ? parseMac(host.mac) : 0, packets: NaN, bytes: NaN };
}

/** An alert as the filter language sees it: a flow between its hosts. Without a peer, its host is at both ends. */
function factsOf({ peer, traffic, risk, first, last }: Alert, host: AlertHost): FlowFacts {
  const [client, server] = traffic?.hostRole === 'server' ? [peer ?? host, host] : [host, peer ?? host];
  return {
    proto: traffic?.proto ?? NaN,
    vlan: host.vlan,
    client: sideOf(client, null),
    server: sideOf(server, traffic?.port ?? null),
    first,
    last,
    l7: traffic?.l7 ?? UNKNOWN_PROTOCOL,
    app: traffic?.app ?? null,
    category: traffic?.category ?? null,
    confidence: 'none',
    host: traffic?.name ?? null,
    probe: null,
    site: null,
    exporter: null,
    details: risk ? { risks: [risk] } : null,
  };
}

function filterTest(filter: string): Test {
  const matches = compileFlowFilter(filter);
  return (alert) => alert.host !== null && matches(factsOf(alert, alert.host));
}

function hostTest(text: string): Test {
  const wanted = parseHostKey(text, MAX_VLAN_TAG);
  if (!wanted) throw new QueryError('bad-request', 'host: expected an address or ADDRESS@VLAN');
  return (alert) => endsOf(alert).some(({ ip, vlan }) => ip === wanted.ip && vlan === (wanted.vlan ?? vlan));
}

function textTest(text: string): Test {
  const words = text.toLowerCase().split(/\s+/);
  return (alert) => {
    const names = endsOf(alert).flatMap(({ ip, name, mac }) => [ip, name, mac]);
    const known = [alert.message, ALERT_TYPES[alert.type].label, ...names].join('\n').toLowerCase();
    return words.every((word) => known.includes(word));
  };
}

/** A user with allowed networks sees the alerts with an end in one. An alert without hosts may speak of any. */
function scopeTest(scope: readonly string[]): Test {
  const isAllowed = networkMatcher(scope);
  return (alert) => endsOf(alert).some(({ ip }) => isAllowed(ip));
}

export function alertMatcher(search: AlertSearch, scope: Scope): Test {
  const { state, type, level, acknowledged, muted, from = -Infinity, to = Infinity } = search;
  const tests: Test[] = [(alert) => alert.first <= to && (alert.closed === null || alert.last >= from)];
  if (search.interface !== undefined) tests.push((alert) => [search.interface, null].includes(alert.interface));
  if (state) tests.push((alert) => (alert.closed === null) === (state === 'open'));
  if (type) tests.push((alert) => alert.type === type);
  if (level) tests.push((alert) => rankOf(alert.level) >= rankOf(level));
  if (acknowledged !== undefined) tests.push((alert) => (alert.acknowledged !== null) === acknowledged);
  if (muted !== undefined) tests.push((alert) => alert.muted === muted);
  if (scope) tests.push(scopeTest(scope));
  if (search.host) tests.push(hostTest(search.host));
  if (search.text) tests.push(textTest(search.text));
  if (search.filter?.trim()) tests.push(filterTest(search.filter));
  return (alert) => tests.every((test) => test(alert));
}
