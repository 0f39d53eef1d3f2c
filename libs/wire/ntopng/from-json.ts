import type { FlowDetails } from '../../flow/details.js';
import { newFlowRecord, RecordKind, UNKNOWN_PROTOCOL, type FlowRecord } from '../../flow/record.js';
import { isV6 } from '../../net/ip.js';
import { parseMac, type Mac } from '../../net/mac.js';
import { MAX_JSON_DEPTH, measureJson } from '../../text/json.js';
import { FieldReader, fieldText, MAX_EXTRA_FIELDS, NtopngFormatError } from './field-reader.js';
import { Field, PROCESS_ENDS, PROCESS_FIELDS } from './fields.js';
import { readVerdict } from './protocol-ids.js';

const MAX_TIME = 0xffffffff;
const MAX_U16 = 0xffff;
const PROCESS_SLOTS = PROCESS_ENDS.flatMap(([prefix]) =>
  PROCESS_FIELDS.map(([suffix]) => Field[`${prefix}_${suffix}`]),
);

function readMac(fields: FieldReader, slot: number): Mac {
  const text = fields.text(slot);
  return text === undefined ? 0 : parseMac(text);
}

function readEnds(fields: FieldReader, { client, server }: FlowRecord): void {
  const source = fields.eitherAddress(Field.IPV4_SRC_ADDR, Field.IPV6_SRC_ADDR);
  const destination = fields.eitherAddress(Field.IPV4_DST_ADDR, Field.IPV6_DST_ADDR);
  if (!source || !destination) throw new NtopngFormatError('IPV4_SRC_ADDR or IPV4_DST_ADDR is missing');
  client.ip = source === '0.0.0.0' && isV6(destination) ? '::' : source;
  server.ip = destination;
  if (isV6(client.ip) !== isV6(server.ip)) throw new NtopngFormatError('one address is IPv4 and the other IPv6');
  client.port = fields.integer(Field.L4_SRC_PORT, MAX_U16);
  server.port = fields.integer(Field.L4_DST_PORT, MAX_U16);
  client.mac = readMac(fields, Field.IN_SRC_MAC);
  server.mac = readMac(fields, Field.OUT_DST_MAC);
  client.latency = fields.number(Field.CLIENT_NW_LATENCY_MS) ?? 0;
  server.latency = fields.number(Field.SERVER_NW_LATENCY_MS) ?? 0;
  const bothFlags = fields.integer(Field.TCP_FLAGS, MAX_U16);
  client.tcpFlags = (fields.integer(Field.CLIENT_TCP_FLAGS, MAX_U16) || bothFlags) & 0xff;
  server.tcpFlags = fields.integer(Field.SERVER_TCP_FLAGS, MAX_U16) & 0xff;
}

const detailsOf = (record: FlowRecord): FlowDetails => (record.details ??= {});

function readCounters(fields: FieldReader, record: FlowRecord): void {
  const { client, server } = record;
  const rate = fields.integer(Field.SAMPLING_INTERVAL, 0xffffffff) || 1;
  if (rate > 1) detailsOf(record).samplingRate = rate;
  const max = Math.floor(Number.MAX_SAFE_INTEGER / 2 / rate);
  client.packets = rate * fields.integer(Field.IN_PKTS, max);
  client.bytes = rate * fields.integer(Field.IN_BYTES, max);
  server.packets = rate * fields.integer(Field.OUT_PKTS, max);
  server.bytes = rate * fields.integer(Field.OUT_BYTES, max);
}

function readTimes(fields: FieldReader, record: FlowRecord, now: number): void {
  const first = fields.number(Field.FIRST_SWITCHED, MAX_TIME);
  const last = fields.number(Field.LAST_SWITCHED, MAX_TIME);
  record.first = first || last || now;
  // Some builds of 1.2 write a latency over LAST_SWITCHED.
  record.last = Math.max(record.first, last ?? 0);
}

/** Without the members that are undefined; undefined if that leaves none. */
function present<Members extends object>(members: Members): Members | undefined {
  const entries = Object.entries(members).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? (Object.fromEntries(entries) as Members) : undefined;
}

function readApplication(fields: FieldReader, record: FlowRecord): void {
  const { l7, app } = readVerdict(fields.text(Field.L7_PROTO_NAME), fields.raw(Field.L7_PROTO));
  record.l7 = l7;
  record.app = app;
  record.confidence = l7 === UNKNOWN_PROTOCOL && app === null ? 'none' : 'dpi';
}

function readNames(fields: FieldReader, record: FlowRecord): void {
  const query = fields.text(Field.DNS_QUERY);
  if (query) detailsOf(record).dns = { query };
  const http = present({
    method: fields.text(Field.HTTP_METHOD),
    url: fields.text(Field.HTTP_URL),
    status: fields.integer(Field.HTTP_RET_CODE) || undefined,
  });
  if (http) detailsOf(record).http = http;
  const names = [fields.text(Field.TLS_SERVER_NAME), fields.text(Field.SSL_CERTIFICATE), query];
  record.host = names.find(Boolean) ?? null;
}

function readProcesses(fields: FieldReader, record: FlowRecord): void {
  for (const [prefix, end] of PROCESS_ENDS) {
    const process: Record<string, string | number | undefined> = {};
    for (const [suffix, member, factor] of PROCESS_FIELDS) {
      const slot = Field[`${prefix}_${suffix}`];
      process[member] = factor === null ? fields.text(slot) : (fields.number(slot) ?? 0) / factor || undefined;
    }
    const known = present(process);
    if (known) detailsOf(record)[end] = known;
  }
}

/** The `json` field is a string that holds an object. Anything else is kept as one field. */
function nestedFields(nested: unknown): [string, unknown][] {
  if (nested === undefined) return [];
  if (typeof nested === 'string' && measureJson(Buffer.from(nested)).depth > MAX_JSON_DEPTH) return [['json', nested]];
  try {
    const value: unknown = typeof nested === 'string' ? JSON.parse(nested) : nested;
    return typeof value === 'object' && value !== null ? Object.entries(value) : [['json', nested]];
  } catch {
    return [['json', nested]];
  }
}

function readExtra(fields: FieldReader, record: FlowRecord): void {
  const all = [...nestedFields(fields.raw(Field.json)), ...fields.rest()].slice(0, MAX_EXTRA_FIELDS);
  if (all.length === 0) return;
  detailsOf(record).extra = Object.fromEntries(all.map(([label, value]) => [fieldText(label), fieldText(value)]));
}

function readRouting(fields: FieldReader, record: FlowRecord): void {
  const sourceVlan = fields.integer(Field.SRC_VLAN, MAX_U16);
  const destinationVlan = fields.integer(Field.DST_VLAN, MAX_U16);
  record.vlan = sourceVlan || destinationVlan;
  record.exporter = fields.address(Field.EXPORTER_IPV4_ADDRESS) ?? null;
  const input = fields.integer(Field.INPUT_SNMP);
  const output = fields.integer(Field.OUTPUT_SNMP);
  if (input || output) detailsOf(record).routerPorts = { input, output };
  fields.raw(Field.DIRECTION);
}

/**
 * Makes a record of one flow's fields. The source becomes the client: correcting the roles is the caller's.
 * `now` stands in for missing times. Throws an NtopngFormatError.
 */
export function recordOfFields(fields: FieldReader, now: number): FlowRecord {
  const record = newFlowRecord(RecordKind.UPDATE | RecordKind.SLICE);
  readEnds(fields, record);
  readCounters(fields, record);
  readTimes(fields, record, now);
  readApplication(fields, record);
  record.proto = fields.integer(Field.PROTOCOL, 0xff);
  readRouting(fields, record);
  // Most flows have no more than this, and what follows is slow.
  if (!fields.isEmpty) readNames(fields, record);
  if (!fields.isEmpty && PROCESS_SLOTS.some((slot) => fields.has(slot))) readProcesses(fields, record);
  if (!fields.isEmpty) readExtra(fields, record);
  return record;
}

const sharedReader = new FieldReader();

/** {@link recordOfFields} for a parsed JSON object of ntopng or nProbe, with ids or labels as keys. */
export function fromNtopngJson(flow: unknown, now: number): FlowRecord {
  return recordOfFields(sharedReader.load(flow), now);
}
