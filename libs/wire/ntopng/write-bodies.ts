// What `-I` sends to other products.
import type { FlowRecord, FlowSide } from '../../flow/record.js';
import { isV6 } from '../../net/ip.js';
import { IpProtocol } from '../../net/ip-protocols.js';
import { FIELD_IDS } from './fields.js';
import { protocolIdsOf } from './protocol-ids.js';
import { TlvWriter } from './tlv.js';
import { toNtopngJson } from './to-json.js';

/** An extra field that lists the collectors which a flow has passed, so that one can tell when it comes back. */
export const VIA_FIELD = 'WIRETOP_VIA';

/** ntopng reads counters as 32 bits. */
const MAX_COUNT = 0xffffffff;
/** Enough for 4 TB in one record. Beyond that, counters are sent as wide as they are. */
const MAX_PARTS = 1024;
/** 1.2's buffer. */
const MAX_JSON_BYTES = 8191;
/** 6.2 counts a message's flows in one byte. */
const MAX_TLV_FLOWS = 255;
/** A message ends after the flow that passes this, which keeps it below 6.2's limit of 128 KiB. */
const TLV_TARGET_BYTES = 48 * 1024;

export interface ExportBody {
  body: Buffer;
  flows: number;
}

function partOf(side: FlowSide, index: number, parts: number): FlowSide {
  const share = (total: number): number => Math.floor(total / parts) + (index < total % parts ? 1 : 0);
  return { ...side, packets: share(side.packets), bytes: share(side.bytes) };
}

/** Records are deltas, so one that is too large can go as several. */
function in32Bits(record: FlowRecord): FlowRecord[] {
  const { client, server } = record;
  const parts = Math.min(MAX_PARTS, Math.ceil(Math.max(client.bytes, server.bytes) / MAX_COUNT));
  if (parts <= 1) return [record];
  return Array.from({ length: parts }, (_, index) => ({
    ...record,
    client: partOf(client, index, parts),
    server: partOf(server, index, parts),
  }));
}

function withoutText(record: FlowRecord): FlowRecord {
  const via = record.details?.extra?.[VIA_FIELD];
  return { ...record, host: null, details: via ? { extra: { [VIA_FIELD]: via } } : null };
}

/** A flow that is too long for 1.2 goes without its names and extra fields. */
function fittingJson(record: FlowRecord, jsonLabels: boolean): { record: FlowRecord; text: string } {
  const text = JSON.stringify(toNtopngJson(record, jsonLabels));
  if (Buffer.byteLength(text) <= MAX_JSON_BYTES) return { record, text };
  const bare = withoutText(record);
  return { record: bare, text: JSON.stringify(toNtopngJson(bare, jsonLabels)) };
}

/** One flow a message, as 1.2 wants it. */
export function jsonBodies(records: readonly FlowRecord[], jsonLabels: boolean): ExportBody[] {
  return records
    .flatMap(in32Bits)
    .map((record) => ({ body: Buffer.from(fittingJson(record, jsonLabels).text), flows: 1 }));
}

const IDS: Record<string, number | undefined> = { ...FIELD_IDS, SSL_CERTIFICATE: FIELD_IDS.TLS_SERVER_NAME };
const IPV6_IDS: typeof IDS = { ...IDS, IPV4_SRC_ADDR: FIELD_IDS.IPV6_SRC_ADDR, IPV4_DST_ADDR: FIELD_IDS.IPV6_DST_ADDR };

function writeTlvFlow(out: TlvWriter, whole: FlowRecord): void {
  const record = whole.details ? fittingJson(whole, true).record : whole;
  const flow = toNtopngJson(record, true);
  flow.L7_PROTO = protocolIdsOf(record);
  if (record.proto === IpProtocol.TCP) {
    flow.CLIENT_TCP_FLAGS = record.client.tcpFlags;
    flow.SERVER_TCP_FLAGS = record.server.tcpFlags;
  }
  const ids = isV6(record.client.ip) ? IPV6_IDS : IDS;
  for (const label in flow) {
    const value = flow[label];
    const isWritable = typeof value === 'string' || (Number.isSafeInteger(value) && value >= 0);
    out.item(ids[label] ?? label, isWritable ? value : String(value));
  }
  out.endRecord();
}

const writer = new TlvWriter();

/** As a stock ntopng 6.2 wants them. */
export function tlvBodies(records: readonly FlowRecord[]): ExportBody[] {
  const bodies: ExportBody[] = [];
  let flows = 0;
  for (const record of records.flatMap(in32Bits)) {
    writeTlvFlow(writer, record);
    if (++flows < MAX_TLV_FLOWS && writer.length < TLV_TARGET_BYTES) continue;
    bodies.push({ body: writer.take(), flows });
    flows = 0;
  }
  return flows > 0 ? [...bodies, { body: writer.take(), flows }] : bodies;
}
