import { ZodError } from 'zod';
import { MAX_BATCH_RECORDS, type Batch } from '../../flow/batch.js';
import { newSizes } from '../../flow/counters.js';
import type { FlowDetails } from '../../flow/details.js';
import { CONFIDENCES, newFlowRecord, SIZE_BUCKETS, type FlowRecord, type FlowSide } from '../../flow/record.js';
import { formatIpv6 } from '../../net/ip.js';
import { cachedIpv4Text } from '../../net/ipv4-text-cache.js';
import { MAX_JSON_DEPTH, measureJson } from '../../text/json.js';
import { ByteReader } from './bytes.js';
import { MalformedBatch, NO_REFERENCE, SidePart, splitBatch } from './layout.js';
import { checkedDetails, MAX_TIME, metaSchema, tablesSchema } from './schemas.js';

/** A full report has about 80,000 values, and a record's details at most about 200. */
const [MAX_META_VALUES, MAX_TABLE_VALUES] = [200_000, 1_000_000];

function parseJson(bytes: Buffer, maxValues: number): unknown {
  const { depth, values } = measureJson(bytes);
  if (depth > MAX_JSON_DEPTH) throw new MalformedBatch(`its JSON nests deeper than ${MAX_JSON_DEPTH} levels`);
  if (values > maxValues) throw new MalformedBatch(`its JSON has more than ${maxValues} values`);
  return JSON.parse(bytes.toString());
}

function resolve<Value>(table: readonly Value[], reference: number): Value {
  if (reference === NO_REFERENCE || reference > table.length) throw new MalformedBatch('a record refers to no entry');
  return table[reference - 1];
}

function resolveOptional<Value>(table: readonly Value[], reference: number): Value | null {
  return reference === NO_REFERENCE ? null : resolve(table, reference);
}

class SectionReader {
  readonly count: number;
  private readonly addresses: string[] = [];
  private readonly strings: string[];
  private readonly details: (FlowDetails | null)[];

  constructor(private readonly input: ByteReader) {
    this.count = input.u16();
    if (this.count > MAX_BATCH_RECORDS) throw new MalformedBatch(`more than ${MAX_BATCH_RECORDS} records`);
    const addressCount = input.u16();
    const jsonLength = input.u32();
    while (this.addresses.length < addressCount) this.addresses.push(this.address());
    const tables = parseJson(input.raw(jsonLength), MAX_TABLE_VALUES);
    // `validate` stops at the first fault, where `parse` would describe each.
    if (!tablesSchema.validate(tables)) throw new MalformedBatch("a section's tables have the wrong shape");
    const [strings, details] = tables;
    this.strings = strings;
    this.details = details.map(checkedDetails);
  }

  record(): FlowRecord {
    const { input, strings } = this;
    const record = newFlowRecord(input.u8());
    record.proto = input.u8();
    record.confidence = resolve(CONFIDENCES, input.u8() + 1);
    record.vlan = input.u16();
    record.outerVlan = input.u16();
    record.first = this.time();
    record.last = this.time();
    record.l7 = resolve(strings, input.u16());
    record.app = resolveOptional(strings, input.u16());
    record.category = resolveOptional(strings, input.u16());
    record.host = resolveOptional(strings, input.u16());
    record.exporter = resolveOptional(this.addresses, input.u16());
    record.details = resolveOptional(this.details, input.u16());
    this.side(record.client);
    this.side(record.server);
    return record;
  }

  private time(): number {
    const time = this.input.f64();
    if (Math.abs(time) <= MAX_TIME) return time;
    throw new MalformedBatch('a record has an impossible time');
  }

  private address(): string {
    const length = this.input.u8();
    if (length === 4) return cachedIpv4Text(this.input.i32());
    if (length === 16) return formatIpv6(this.input.raw(16));
    throw new MalformedBatch(`an address is ${length} bytes long`);
  }

  private side(side: FlowSide): void {
    const { input } = this;
    side.ip = resolve(this.addresses, input.u16());
    side.port = input.u16();
    side.tcpFlags = input.u8();
    const parts = input.u8();
    side.packets = input.varint();
    side.bytes = input.varint();
    if (parts & SidePart.MAC) side.mac = input.u48();
    if (parts & SidePart.TCP_QUALITY) {
      side.retransmissions = input.varint();
      side.outOfOrder = input.varint();
      side.latency = input.varint() / 1000;
    }
    if (parts & SidePart.SIZES) side.sizes = this.sizes();
  }

  private sizes(): number[] {
    const sizes = newSizes();
    const used = this.input.u16();
    for (let bucket = 0; bucket < SIZE_BUCKETS; bucket++) if (used & (1 << bucket)) sizes[bucket] = this.input.varint();
    return sizes;
  }
}

function readSection(bytes: Buffer, records: FlowRecord[]): void {
  if (bytes.length === 0) return;
  const section = new SectionReader(new ByteReader(bytes));
  for (let index = 0; index < section.count; index++) records.push(section.record());
}

function explain(error: unknown): unknown {
  if (error instanceof RangeError) return new MalformedBatch('the batch ends inside a record');
  if (error instanceof SyntaxError) return new MalformedBatch('the batch holds broken JSON');
  if (!(error instanceof ZodError)) return error;
  return new MalformedBatch(`${error.issues[0].path.join('.')} in the batch: ${error.issues[0].message}`);
}

/** Throws a MalformedBatch. Slices come first in the result, then the records that are only updates. */
export function decodeBatch(body: Buffer): Batch {
  try {
    const { meta, slices, updates } = splitBatch(body);
    const records: FlowRecord[] = [];
    readSection(slices, records);
    readSection(updates, records);
    return { ...metaSchema.parse(parseJson(meta, MAX_META_VALUES)), records };
  } catch (error) {
    throw explain(error);
  }
}
