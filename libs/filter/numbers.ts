import { ipProtocolNumber, IpProtocol } from '../net/ip-protocols.js';
import { parseMac } from '../net/mac.js';
import type { FieldOfType } from './fields.js';
import { filterError, type Range } from './syntax.js';
import type { Token } from './tokens.js';

interface NumberForm {
  expected: string;
  /** `text` is in lower case. */
  read(text: string): number | undefined;
}

// prettier-ignore
const SERVICE_PORTS = new Map(Object.entries({
  ftp: 21, ssh: 22, telnet: 23, smtp: 25, domain: 53, dns: 53, bootps: 67, bootpc: 68, tftp: 69, http: 80, www: 80,
  pop3: 110, ntp: 123, imap: 143, snmp: 161, bgp: 179, ldap: 389, https: 443, syslog: 514, imaps: 993, sip: 5060,
}));

function whole(text: string, max: number): number | undefined {
  return /^\d+$/.test(text) && Number(text) <= max ? Number(text) : undefined;
}

function scaled(text: string, units: Record<string, number>): number | undefined {
  const [, digits, unit] = /^(\d+(?:\.\d+)?)([a-z]*)$/.exec(text) ?? [];
  if (unit === '') return Number(digits);
  return Object.hasOwn(units, unit) ? Number(digits) * units[unit] : undefined;
}

const powersOf = (base: number): Record<string, number> => ({ k: base, m: base ** 2, g: base ** 3, t: base ** 4 });

const SIZE: NumberForm = {
  expected: 'a size such as 1500 or 10M',
  read: (text) => scaled(text.replace(/i?b$/, ''), powersOf(1024)),
};
const COUNT: NumberForm = { expected: 'a count such as 20 or 5k', read: (text) => scaled(text, powersOf(1000)) };

const FORMS: Record<FieldOfType<'number'>, NumberForm> = {
  port: { expected: 'a port from 0 to 65535', read: (text) => SERVICE_PORTS.get(text) ?? whole(text, 0xffff) },
  mac: { expected: 'a MAC address such as 00:11:22:33:44:55', read: (text) => parseMac(text) || undefined },
  vlan: { expected: 'a VLAN id', read: (text) => whole(text, 0xffff) },
  proto: {
    expected: 'an IP protocol such as tcp or 47',
    read: (text) => (/^icmpv?6$/.test(text) ? IpProtocol.ICMPV6 : (ipProtocolNumber(text) ?? whole(text, 0xff))),
  },
  asn: { expected: 'an AS number', read: (text) => whole(text.replace(/^as/, ''), 0xffffffff) },
  pid: { expected: 'a process id', read: (text) => whole(text, 0xffffffff) },
  duration: {
    expected: 'a time such as 30, 500ms, 5m or 2h',
    read: (text) => scaled(text, { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400 }),
  },
  bytes: SIZE,
  sent: SIZE,
  received: SIZE,
  packets: COUNT,
  flows: COUNT,
};

export function exactly(value: number): Range {
  return { low: value, high: value, open: false };
}

/** The numbers that `field operator value` accepts. After `=`, the value may be `LOW-HIGH`. */
export function readRange(field: FieldOfType<'number'>, operator: string, { text, column }: Token): Range {
  const form = FORMS[field];
  const value = form.read(text.toLowerCase());
  if (value !== undefined) {
    if (operator === '=') return exactly(value);
    const open = !operator.endsWith('=');
    return operator.startsWith('<') ? { low: -Infinity, high: value, open } : { low: value, high: Infinity, open };
  }
  const ends = text.split('-').map((end) => form.read(end.toLowerCase()));
  const [low, high] = ends;
  if (operator !== '=' || ends.length !== 2 || low === undefined || high === undefined) {
    throw filterError(`expected ${form.expected} but found "${text}"`, column);
  }
  return { low: Math.min(low, high), high: Math.max(low, high), open: false };
}
