// Which aggregations a flow belongs to.
import { createRequire } from 'node:module';
import type * as Tldts from 'tldts';
import type { AggregationKind } from '../contracts/activity-queries.js';
import type { FlowDetails } from '../flow/details.js';
import { canonicalAddress } from '../net/ip.js';
import { osOfUserAgent } from '../traffic/os-hints.js';

export type AggregationName = [kind: AggregationKind, name: string];

/** What a flow and a record have in common. */
export interface Described {
  l7: string;
  host: string | null;
  details: FlowDetails | null;
}

const MAX_NAME_LENGTH = 253;
const MAX_REMEMBERED_DOMAINS = 16_384;
/** Their `host` names a machine on the link, or the client itself. */
const LOCAL_NAMING = new Set(['MDNS', 'LLMNR', 'NetBIOS', 'DHCP', 'DHCPV6', 'SSDP']);

/** Exporters' fields, each by label and by id. */
const EXPORTED: [kind: AggregationKind, label: string, id: string][] = [
  ['registrar', 'EPP_REGISTRAR_NAME', '57836'],
  ['server', 'EPP_SERVER_NAME', '57841'],
  ['domain', 'EPP_CMD_ARGS', '57838'],
  ['domain', 'WHOIS_DAS_DOMAIN', 'WHOIS_DAS_DOMAIN'],
];

let tldts: typeof Tldts | undefined;
const domains = new Map<string, string | null>();

/** The part of a name that was registered, by the Public Suffix List. Null for an address or a reverse look-up. */
export function domainOf(name: string): string | null {
  let domain = domains.get(name);
  if (domain !== undefined) return domain;
  // The list is loaded only by those who aggregate.
  tldts ??= createRequire(import.meta.url)('tldts') as typeof Tldts;
  domain = tldts.getDomain(name);
  if (domain?.endsWith('.arpa') && !domain.endsWith('.home.arpa')) domain = null;
  if (domains.size >= MAX_REMEMBERED_DOMAINS) domains.clear();
  domains.set(name, domain);
  return domain;
}

const serverNameOf = (host: string): string =>
  host.includes(':') || host.endsWith('.') ? host.toLowerCase().replace(/\.?(:\d+)?$/, '') : host.toLowerCase();

/** The first of the list is the client; the others are proxies. */
function forwardedClient(header: string): string | null {
  const first = header.split(',', 1)[0].trim();
  return canonicalAddress(first) ?? canonicalAddress(first.replace(/^\[?(.*?)\]?(:\d+)?$/, '$1')) ?? null;
}

export function aggregationNames({ l7, host, details }: Described): AggregationName[] {
  const names: AggregationName[] = [];
  const add = (kind: AggregationKind, given: string | null | undefined): void => {
    const name = given?.slice(0, MAX_NAME_LENGTH);
    if (name && !names.some((known) => known[0] === kind && known[1] === name)) names.push([kind, name]);
  };
  const asked = details?.dns?.query ?? host;
  if (asked && !LOCAL_NAMING.has(l7)) {
    const domain = domainOf(asked);
    add('domain', domain);
    if (domain && l7 !== 'DNS') add('server', serverNameOf(asked));
  }
  const { http, extra } = details ?? {};
  if (http?.userAgent) add('os', osOfUserAgent(http.userAgent));
  if (http?.forwardedFor) add('client', forwardedClient(http.forwardedFor));
  for (const [kind, label, id] of extra ? EXPORTED : []) {
    const value = (extra?.[label] ?? extra?.[id])?.trim();
    // The arguments of an EPP command may be several domains, or none.
    if (kind === 'domain') add(kind, value && domainOf(value.split(/[\s,]/, 1)[0]));
    else add(kind, value);
  }
  return names;
}

/** nDPI has no name for EPP, so an exporter's fields tell it. */
export function familyOf({ l7, details }: Described): string {
  const extra = details?.extra;
  const isEpp = extra && EXPORTED.some(([, label, id]) => label.startsWith('EPP') && (label in extra || id in extra));
  return isEpp ? 'EPP' : l7;
}

/** The server said that the name does not exist, or could not say. */
export const isFailedLookUp = ({ details }: Described): boolean => Boolean(details?.dns?.responseCode);
