import type { FlowDetails } from '../../flow/details.js';
import { newFlowRecord, RecordKind, UNKNOWN_PROTOCOL, type FlowRecord } from '../../flow/record.js';
import { isV6 } from '../../net/ip.js';
import { parseMac } from '../../net/mac.js';
import { FieldReader, fieldText, NtopngFormatError } from './field-reader.js';
import { PROCESS_ENDS, PROCESS_FIELDS } from './fields.js';
import { readVerdict } from './protocol-ids.js';

/** Further extra fields of one flow are left out. */
export const MAX_EXTRA_FIELDS = 64;

const MAX_TIME = 0xffffffff;
const MAX_U16 = 0xffff;

function readEnds(fields: FieldReader, { client, server }: FlowRecord): void {
  const source = fields.address('IPV4_SRC_ADDR', 'IPV6_SRC_ADDR');
  const destination = fields.address('IPV4_DST_ADDR', 'IPV6_DST_ADDR');
  if (!source || !destination) throw new NtopngFormatError('IPV4_SRC_ADDR or IPV4_DST_ADDR is missing');
  client.ip = source === '0.0.0.0' && isV6(destination) ? '::' : source;
  server.ip = destination;
  if (isV6(client.ip) !== isV6(server.ip)) throw new NtopngFormatError('one address is IPv4 and the other IPv6');
  client.port = fields.integer('L4_SRC_PORT', MAX_U16);
  server.port = fields.integer('L4_DST_PORT', MAX_U16);
  client.mac = parseMac(fields.text('IN_SRC_MAC') ?? '');
  server.mac = parseMac(fields.text('OUT_DST_MAC') ?? '');
  client.latency = fields.number('CLIENT_NW_LATENCY_MS') ?? 0;
  server.latency = fields.number('SERVER_NW_LATENCY_MS') ?? 0;
  const bothFlags = fields.integer('TCP_FLAGS', MAX_U16);
  client.tcpFlags = (fields.integer('CLIENT_TCP_FLAGS', MAX_U16) || bothFlags) & 0xff;
  server.tcpFlags = fields.integer('SERVER_TCP_FLAGS', MAX_U16) & 0xff;
}

function readCounters(fields: FieldReader, { client, server }: FlowRecord, details: FlowDetails): void {
  const rate = fields.integer('SAMPLING_INTERVAL', 0xffffffff) || 1;
  if (rate > 1) details.samplingRate = rate;
  const max = Math.floor(Number.MAX_SAFE_INTEGER / 2 / rate);
  client.packets = rate * fields.integer('IN_PKTS', max);
  client.bytes = rate * fields.integer('IN_BYTES', max);
  server.packets = rate * fields.integer('OUT_PKTS', max);
  server.bytes = rate * fields.integer('OUT_BYTES', max);
}

function readTimes(fields: FieldReader, record: FlowRecord, now: number): void {
  const first = fields.number('FIRST_SWITCHED', MAX_TIME);
  const last = fields.number('LAST_SWITCHED', MAX_TIME);
  record.first = first || last || now;
  // Some builds of 1.2 write a latency over LAST_SWITCHED.
  record.last = Math.max(record.first, last ?? 0);
}

/** Without the members that are undefined; undefined if that leaves none. */
function present<Members extends object>(members: Members): Members | undefined {
  const entries = Object.entries(members).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? (Object.fromEntries(entries) as Members) : undefined;
}

function readApplication(fields: FieldReader, record: FlowRecord, details: FlowDetails): void {
  const { l7, app } = readVerdict(fields.text('L7_PROTO_NAME'), fields.text('L7_PROTO'));
  record.l7 = l7;
  record.app = app;
  record.confidence = l7 === UNKNOWN_PROTOCOL && app === null ? 'none' : 'dpi';
  details.dns = present({ query: fields.text('DNS_QUERY') });
  details.http = present({
    method: fields.text('HTTP_METHOD'),
    url: fields.text('HTTP_URL'),
    status: fields.integer('HTTP_RET_CODE') || undefined,
  });
  const names = [fields.text('TLS_SERVER_NAME'), fields.text('SSL_CERTIFICATE'), details.dns?.query];
  record.host = names.find(Boolean) ?? null;
}

function readProcesses(fields: FieldReader, details: FlowDetails): void {
  for (const [prefix, end] of PROCESS_ENDS) {
    const process: Record<string, string | number | undefined> = {};
    for (const [suffix, member, factor] of PROCESS_FIELDS) {
      const label = `${prefix}_${suffix}` as const;
      process[member] = factor === null ? fields.text(label) : (fields.number(label) ?? 0) / factor || undefined;
    }
    details[end] = present(process);
  }
}

/** The `json` field is a string that holds an object. Anything else is kept as one field. */
function nestedFields(nested: unknown): [string, unknown][] {
  if (nested === undefined) return [];
  try {
    const value: unknown = typeof nested === 'string' ? JSON.parse(nested) : nested;
    return typeof value === 'object' && value !== null ? Object.entries(value) : [['json', nested]];
  } catch {
    return [['json', nested]];
  }
}

function readExtra(fields: FieldReader): FlowDetails['extra'] {
  const all = [...nestedFields(fields.raw('json')), ...fields.rest()].slice(0, MAX_EXTRA_FIELDS);
  return present(Object.fromEntries(all.map(([label, value]) => [fieldText(label), fieldText(value)])));
}

/**
 * Reads one flow of ntopng or nProbe, with ids or labels as keys. The source becomes the client: correcting the roles
 * is the caller's. `now` stands in for missing times. Throws an NtopngFormatError.
 */
export function fromNtopngJson(flow: unknown, now: number): FlowRecord {
  const fields = new FieldReader(flow);
  const record = newFlowRecord(RecordKind.UPDATE | RecordKind.SLICE);
  const details: FlowDetails = {};
  readEnds(fields, record);
  readCounters(fields, record, details);
  readTimes(fields, record, now);
  readApplication(fields, record, details);
  readProcesses(fields, details);
  record.proto = fields.integer('PROTOCOL', 0xff);
  const vlans = [fields.integer('SRC_VLAN', MAX_U16), fields.integer('DST_VLAN', MAX_U16)];
  record.vlan = vlans[0] || vlans[1];
  record.exporter = fields.address('EXPORTER_IPV4_ADDRESS') ?? null;
  const routerPorts = { input: fields.integer('INPUT_SNMP'), output: fields.integer('OUTPUT_SNMP') };
  if (routerPorts.input || routerPorts.output) details.routerPorts = routerPorts;
  fields.raw('DIRECTION');
  details.extra = readExtra(fields);
  record.details = present(details) ?? null;
  return record;
}
