import type { DnsDetails, FlowDetails, LearntName } from '../../../../libs/flow/details.js';
import { formatIpv4, ipv4Value, isV6 } from '../../../../libs/net/ip.js';

// How values are held in a file.

export const MICROSECONDS = 1e6;

/** IPv4 as a number, which is short and makes a network a range; IPv6 as text. */
export type StoredAddress = number | string;

export function storeAddress(ip: string): StoredAddress {
  return isV6(ip) ? ip : ipv4Value(ip);
}

/** Like a stored address, with IPv4 signed: a Map finds a small integer without reading any other key from memory. */
export type AddressKey = number | string;

export function addressKey(ip: string): AddressKey {
  return isV6(ip) ? ip : ipv4Value(ip) | 0;
}

export function storeKey(key: AddressKey): StoredAddress {
  return typeof key === 'number' ? key >>> 0 : key;
}

export function addressText(ip: StoredAddress): string {
  return typeof ip === 'number' ? formatIpv4(ip) : ip;
}

export function storeTime(time: number, period: number): number {
  return Math.round((time - period) * MICROSECONDS);
}

export function timeOf(offset: number, period: number): number {
  return period + Math.floor(offset / MICROSECONDS) + (offset % MICROSECONDS) / MICROSECONDS;
}

/**
 * A DNS flow would say its name once per answer. `isName` stands for a query that equals the flow's name, and
 * `isAnswers` for learnt names that give that name to each answer. Without them, many flows share one text.
 */
type StoredDetails = FlowDetails & { dns?: DnsDetails & { isName?: 1; isAnswers?: 1 } };

function namesOfAnswers(answers: string[] | undefined, name: string): LearntName[] {
  return (answers ?? []).map((ip) => ({ ip, name, source: 'dns' }));
}

export function storeDetails(details: FlowDetails, name: string | null): string {
  const { dns, names } = details;
  if (!dns || dns.query !== name) return JSON.stringify(details);
  const { answers = [] } = dns;
  const isAnswers =
    names?.length === answers.length &&
    names.every((learnt, index) => learnt.ip === answers[index] && learnt.name === name && learnt.source === 'dns');
  // Adding members to a spread copy is several times slower.
  const storedDns = Object.assign({}, dns, {
    query: undefined,
    isName: 1,
    isAnswers: isAnswers ? 1 : undefined,
  } as const);
  const stored: StoredDetails = Object.assign({}, details, { dns: storedDns, names: isAnswers ? undefined : names });
  return JSON.stringify(stored);
}

export function detailsOf(json: string, name: string | null): FlowDetails {
  const stored = JSON.parse(json) as StoredDetails;
  if (!stored.dns?.isName || name === null) return stored;
  const { dns } = stored;
  dns.query = name;
  if (dns.isAnswers) stored.names = namesOfAnswers(dns.answers, name);
  delete dns.isName;
  delete dns.isAnswers;
  return stored;
}
