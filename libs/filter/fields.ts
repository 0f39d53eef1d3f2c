import type { Subject } from './syntax.js';

interface FieldSpec {
  type: 'address' | 'number' | 'text' | 'flag';
  /** The one subject that has the field, if not both. */
  only?: Subject;
  /** In a flow, each end has a value of its own. */
  sided?: boolean;
  help: string;
  example: string;
}

// prettier-ignore
const TABLE = {
  host: { type: 'address', sided: true, help: 'Address, address@VLAN or name', example: 'host 10.0.0.1' },
  net: { type: 'address', sided: true, help: 'Network', example: 'net 10.0.0.0/8' },
  port: { type: 'number', only: 'flow', sided: true, help: 'Port or range of ports', example: 'port 443' },
  mac: { type: 'number', sided: true, help: 'MAC address', example: 'mac 00:11:22:33:44:55' },
  vlan: { type: 'number', help: 'Innermost VLAN id; alone, any VLAN', example: 'vlan 10' },
  proto: { type: 'number', only: 'flow', help: 'IP protocol, by name or number', example: 'proto gre' },
  app: { type: 'text', help: 'Application or the protocol under it', example: 'app = NetFlix' },
  l7: { type: 'text', only: 'flow', help: 'Application protocol', example: 'l7 = TLS' },
  application: { type: 'text', only: 'flow', help: 'The one name that charts give a flow', example: 'application = TLS' },
  category: { type: 'text', only: 'flow', help: 'Category of the application', example: 'category = Video' },
  confidence: { type: 'text', only: 'flow', help: 'rule, dpi, guess or none', example: 'confidence = dpi' },
  name: { type: 'text', sided: true, help: 'Name of a host, or the name that a client asked for', example: 'name ~ "*.example.org"' },
  country: { type: 'text', sided: true, help: 'Two-letter country code', example: 'country in (DE, FR)' },
  asn: { type: 'number', sided: true, help: 'Autonomous system number', example: 'asn 64496' },
  network: { type: 'text', sided: true, help: 'Local network, by name or prefix', example: 'network = Office' },
  group: { type: 'text', sided: true, help: 'Group of hosts', example: 'group = Servers' },
  os: { type: 'text', only: 'host', help: 'Operating system', example: 'os ~ Windows' },
  vendor: { type: 'text', only: 'host', help: 'Maker of the network card', example: 'vendor ~ Apple' },
  listing: { type: 'text', sided: true, help: 'Why a host or the name asked for is listed; alone, any reason', example: 'listing ~ "http:BL"' },
  local: { type: 'flag', sided: true, help: 'In a local network', example: 'client local' },
  remote: { type: 'flag', sided: true, help: 'In no local network', example: 'server remote' },
  probe: { type: 'text', only: 'flow', help: 'Probe that saw the flow', example: 'probe = gateway' },
  site: { type: 'text', only: 'flow', help: 'Site of that probe', example: 'site = Berlin' },
  exporter: { type: 'address', only: 'flow', help: 'Router that reported the flow', example: 'exporter 192.0.2.1' },
  process: { type: 'text', only: 'flow', sided: true, help: 'Name of the process', example: 'process = curl' },
  user: { type: 'text', only: 'flow', sided: true, help: 'Owner of the process', example: 'user = root' },
  pid: { type: 'number', only: 'flow', sided: true, help: 'Process id', example: 'pid 4242' },
  risk: { type: 'text', only: 'flow', help: 'Risk found in the flow; alone, any risk', example: 'risk ~ expired' },
  bytes: { type: 'number', sided: true, help: 'Bytes in both directions, or sent by one end', example: 'bytes > 10M' },
  packets: { type: 'number', sided: true, help: 'Packets in both directions, or sent by one end', example: 'packets >= 1k' },
  duration: { type: 'number', only: 'flow', help: 'Time from the first packet to the last', example: 'duration > 2m' },
  sent: { type: 'number', only: 'host', help: 'Bytes sent', example: 'sent > 1G' },
  received: { type: 'number', only: 'host', help: 'Bytes received', example: 'received > 1G' },
  flows: { type: 'number', only: 'host', help: 'Active flows', example: 'flows > 100' },
} as const satisfies Record<string, FieldSpec>;

export type FieldName = keyof typeof TABLE;
export type FieldOfType<Type> = {
  [Name in FieldName]: (typeof TABLE)[Name]['type'] extends Type ? Name : never;
}[FieldName];

export const FIELDS: Record<FieldName, FieldSpec> = TABLE;

const ALIASES = new Map<string, FieldName>([
  ['portrange', 'port'],
  ['ether', 'mac'],
  ['protocol', 'proto'],
  ['as', 'asn'],
]);

/** `word` is in lower case. */
export function fieldNamed(word: string): FieldName | undefined {
  return Object.hasOwn(FIELDS, word) ? (word as FieldName) : ALIASES.get(word);
}

export function isOfType<Type extends FieldSpec['type']>(field: FieldName, type: Type): field is FieldOfType<Type> {
  return FIELDS[field].type === type;
}

const OPERATORS = {
  address: ['=', '!=', 'in'],
  number: ['=', '!=', '<', '<=', '>', '>=', 'in'],
  text: ['=', '!=', '~', '!~', 'in'],
  flag: [],
};

export interface FilterField {
  name: string;
  type: FieldSpec['type'];
  subjects: Subject[];
  /** May follow `client` or `server`. */
  sided: boolean;
  operators: string[];
  help: string;
  example: string;
}

/** For completion. */
export const FILTER_FIELDS: readonly FilterField[] = Object.entries(FIELDS).map(
  ([name, { type, only, sided = false, help, example }]) => ({
    name,
    type,
    subjects: only ? [only] : ['flow', 'host'],
    sided,
    operators: OPERATORS[type],
    help,
    example,
  }),
);

/** The words of the language that are not fields. */
export const FILTER_KEYWORDS = 'and or not in client server src dst tcp udp icmp icmp6 sctp ip ip6'.split(' ');
